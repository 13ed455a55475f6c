import type { ReactNode } from 'react';
import type { FieldDefinition } from '../../../shared/contract/fields.ts';
import type { File } from '../../../shared/contract/files.ts';
import { valueIn } from '../model/columns.ts';
import { ValueView } from '../values/value-view.tsx';
import { MaybeVoid, voidEntriesOf } from '../values/void.tsx';

/** These say nothing without their field's name. */
function needsName({ key, type }: FieldDefinition): boolean {
  return ['boolean', 'number', 'date'].includes(type) && key !== '$size';
}

/** One line for each field, under a tile or on a card. A line without a value stays, and is empty. */
export function CardValues({ file, fields }: { file: File; fields: FieldDefinition[] }): ReactNode {
  return fields.map((field) => {
    const value = valueIn(file, field.key);
    return (
      <div key={field.key} className="card-value clip dim" title={field.name}>
        {value !== undefined && needsName(field) && `${field.name}: `}
        <MaybeVoid isVoid={voidEntriesOf(file, field).length > 0}>
          <ValueView field={field} value={value} brief />
        </MaybeVoid>
      </div>
    );
  });
}
