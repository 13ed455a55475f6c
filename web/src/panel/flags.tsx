import { Button, Group } from '@mantine/core';
import type { ReactNode } from 'react';
import type { FieldDefinition } from '../../../shared/contract/fields.ts';
import type { File } from '../../../shared/contract/files.ts';
import type { Flag } from '../../../shared/contract/values.ts';
import { api } from '../api/client.ts';
import { complain } from '../api/queries.ts';
import { LinkTo } from '../browse/file-link.tsx';
import { showWritten } from '../browse/queries.ts';
import { words } from '../ui/format.ts';
import { Notice } from '../ui/notice.tsx';

const EXPLANATIONS: Record<string, string> = {
  required_missing: 'A value is required.',
  option_removed: 'This value is no longer one of the choices. Pick another, or clear it.',
  out_of_range: "This value no longer fits the field's rules. Correct it, or clear it.",
  not_in_schema: 'No category gives this to this file. The value is kept until it is cleared.',
  earlier_values: 'Values are on offer.',
  grants_stayed: 'Some people have lost access.',
  link_broken: 'The linked file is gone, or you may not see it. Pick another, or clear it.',
  category_deleted: "This folder's category has been deleted. Assign another.",
  ambiguous_match: 'This file may be one that was moved, but several fitted, so it took no values.',
  content_changed: "The file's content has changed since this was set or signed, so it is void.",
  possible_duplicate: 'An earlier file has the same seller and number:',
  extraction_empty: 'Nothing could be read from this file.',
  extraction_unsupported: 'This format is not read.',
  bad_object_value: "The object's metadata held a value that does not fit.",
};

export interface Fix {
  label: string;
  apply(): void;
}

/** For the flags that note something which happened once, and that no edit would end. */
export function dismissal({ id }: File, { code }: Flag): Fix | undefined {
  if (!['ambiguous_match', 'earlier_values', 'grants_stayed', 'bad_object_value'].includes(code))
    return undefined;
  return {
    label: 'Dismiss',
    apply: () => api.files.dismissFlags({ params: { id } }).then(showWritten, complain),
  };
}

/** Sets a void value again, for the content that is shown. A signature is renewed only by signing again. */
export function renewal({ id, version, fields }: File, field: FieldDefinition): Fix | undefined {
  const types = [field, ...(field.type === 'record' ? field.fields : [])].map(({ type }) => type);
  if (types.includes('signature')) return undefined;
  const body = { set: { [field.key]: fields[field.key] } };
  return {
    label: 'Confirm again',
    apply: () =>
      api.files.updateFields({ params: { id }, body, ifMatch: version }).then(showWritten, complain),
  };
}

/** Takes the values of one of the files that a flag offers. */
export function takings({ id }: File, { candidates = [] }: Flag): Fix[] {
  return candidates.map(({ id: from, path }) => ({
    label: `Take the values of ${path}`,
    apply: () => api.values.take({ params: { id }, body: { from } }).then(showWritten, complain),
  }));
}

/** Says what a flag means, and offers what would end it. */
export function FlagNotice({ flag, fix, offers = [] }: { flag: Flag; fix?: Fix; offers?: Fix[] }): ReactNode {
  return (
    <Notice tone="warn">
      <Group gap="xs" wrap="nowrap" justify="space-between">
        <span>
          {EXPLANATIONS[flag.code] ?? `${words(flag.code)}.`} {flag.detail}
          {flag.duplicateOf && (
            <div>
              <LinkTo file={flag.duplicateOf} />
            </div>
          )}
        </span>
        {fix && (
          <Button variant="default" size="compact-xs" flex="none" onClick={fix.apply}>
            {fix.label}
          </Button>
        )}
      </Group>
      {offers.map(({ label, apply }, index) => (
        <Button
          key={index}
          variant="default"
          size="compact-xs"
          display="block"
          maw="100%"
          mt={6}
          title={label}
          onClick={apply}
        >
          {label}
        </Button>
      ))}
    </Notice>
  );
}
