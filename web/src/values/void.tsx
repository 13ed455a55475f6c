import type { ReactNode } from 'react';
import type { FieldDefinition } from '../../../shared/contract/fields.ts';
import type { File } from '../../../shared/contract/files.ts';
import { entriesOf } from '../model/fields.ts';
import { Tag } from '../ui/notice.tsx';

/** The indexes of a value's entries that were set for other content than the file has now. */
export function voidEntriesOf({ flags, fields }: File, { key }: Pick<FieldDefinition, 'key'>): number[] {
  const flag = flags.find(({ field, code }) => field === key && code === 'content_changed');
  return flag ? (flag.entries ?? [...entriesOf(fields[key]).keys()]) : [];
}

/** Strikes a value through if it is void. The tag comes first, so that a narrow cell still shows it. */
export function MaybeVoid({ isVoid, children }: { isVoid: boolean; children: ReactNode }): ReactNode {
  if (!isVoid) return children;
  return (
    <>
      <Tag tone="bad">Void</Tag> <s className="void">{children}</s>
    </>
  );
}
