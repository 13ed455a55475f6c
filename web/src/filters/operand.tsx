import { Group, NativeSelect, TagsInput } from '@mantine/core';
import type { ReactNode } from 'react';
import type { FieldDefinition } from '../../../shared/contract/fields.ts';
import { usePeople } from '../api/people.ts';
import { entriesOf, isObject } from '../model/fields.ts';
import { ChoiceEditor } from '../values/editors/choices.tsx';
import type { EditorProps } from '../values/editors/editor.ts';
import { ValueEditor } from '../values/editors/value-editor.tsx';
import { DayOperand } from './day-operand.tsx';
import { shapeOf } from './operators.ts';

/** A filter compares with one plain value, whatever rules the field has for writing. */
function comparable(field: FieldDefinition): FieldDefinition {
  const { key, name, type } = field;
  if (type === 'number' || type === 'money') return { key, name, type: 'number' };
  if (type === 'string' || type === 'text' || type === 'url') return { key, name, type: 'string' };
  return { ...field, multiple: false, maxItems: undefined };
}

function PersonOperand(props: EditorProps): ReactNode {
  const people = [...usePeople()].map(([value, label]) => ({ value, label }));
  return <ChoiceEditor {...props} choices={[{ value: '$CURRENT_USER', label: 'Me' }, ...people]} />;
}

function Plain(props: EditorProps): ReactNode {
  const { field, label, value, onChange } = props;
  if (field.type === 'delegate') return <PersonOperand {...props} />;
  if (field.type === 'date') return <DayOperand {...props} />;
  if (field.type === 'boolean') {
    return (
      <NativeSelect
        aria-label={label}
        data={['', 'Yes', 'No']}
        value={value === undefined ? '' : ['No', 'Yes'][Number(value)]}
        onChange={({ target }) => onChange(target.value ? target.value === 'Yes' : undefined)}
      />
    );
  }
  if (field.type === 'string' && field.multiple) {
    return (
      <TagsInput
        aria-label={label}
        splitChars={[]}
        value={entriesOf(value).map(String)}
        onChange={onChange}
      />
    );
  }
  return <ValueEditor {...props} />;
}

export function Operand({ operator, ...props }: EditorProps & { operator: string }): ReactNode {
  const { label, value, onChange } = props;
  const field = comparable(props.field);
  switch (shapeOf(operator)) {
    case 'none':
      return null;
    case 'list':
      return <Plain {...props} field={{ ...field, multiple: true }} />;
    case 'range': {
      const [low, high] = entriesOf(value);
      return (
        <Group
          gap={4}
          grow
          wrap={field.type === 'date' ? 'wrap' : 'nowrap'}
          preventGrowOverflow={field.type !== 'date'}
        >
          <Plain
            field={field}
            label={`${label} from`}
            value={low}
            onChange={(next) => onChange([next, high])}
          />
          <Plain
            field={field}
            label={`${label} to`}
            value={high}
            onChange={(next) => onChange([low, next])}
          />
        </Group>
      );
    }
    case 'circle': {
      const { km, ...centre } = isObject(value) ? value : { km: 10 };
      return (
        <Group gap={4} wrap="nowrap">
          <Plain
            field={field}
            label={label}
            value={centre}
            onChange={(next) => onChange({ ...(next as object), km })}
          />
          <Plain
            field={{ key: 'km', name: 'km', type: 'number' }}
            label={`${label} kilometres`}
            value={km}
            onChange={(next) => onChange({ ...centre, km: next })}
          />
          km
        </Group>
      );
    }
    default:
      return <Plain {...props} field={field} />;
  }
}
