import './editors.css';
import { Input, Switch, Textarea, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import type { FieldOf } from '../../../../shared/contract/fields.ts';
import { isObject, optionsOf } from '../../model/fields.ts';
import { ChoiceEditor, FilePicker, PeopleEditor } from './choices.tsx';
import { DateEditor } from './dates.tsx';
import { type EditorProps, inputProps } from './editor.ts';
import { ListEditor } from './lists.tsx';
import { LocationEditor, MoneyEditor, NumberEditor } from './numbers.tsx';
import { SignatureEditor } from './signature.tsx';
import { TagsEditor } from './tags.tsx';

function TextEditor(props: EditorProps): ReactNode {
  const { field, value, onChange } = props;
  const input = {
    ...inputProps(props),
    value: String(value ?? ''),
    onChange: ({ target }: { target: { value: string } }) => onChange(target.value || undefined),
  };
  if (field.type === 'text') return <Textarea {...input} autosize minRows={2} maxRows={12} />;
  return <TextInput {...input} placeholder={field.type === 'url' ? 'https://' : undefined} />;
}

function SwitchEditor({ label, value, autoFocus, onChange }: EditorProps): ReactNode {
  return (
    <Switch
      py={5}
      aria-label={label}
      autoFocus={autoFocus}
      checked={value === true}
      onChange={({ target }) => onChange(target.checked)}
    />
  );
}

function RecordEditor({
  field,
  label,
  value,
  autoFocus,
  onChange,
}: EditorProps<FieldOf<'record'>>): ReactNode {
  const row = isObject(value) ? value : {};
  return (
    <div className="record-parts">
      {field.fields.map((part, index) => (
        <Input.Wrapper key={part.key} label={part.name} labelElement="div">
          <ValueEditor
            field={part}
            label={`${label} ${part.name}`}
            autoFocus={autoFocus && index === 0}
            value={row[part.key]}
            onChange={(next) => onChange({ ...row, [part.key]: next })}
          />
        </Input.Wrapper>
      ))}
    </div>
  );
}

/** The right editor for a field's whole value. */
export function ValueEditor(props: EditorProps): ReactNode {
  const { field } = props;
  if (field.type === 'select') return <ChoiceEditor {...props} choices={optionsOf(field)} />;
  if (field.type === 'delegate') return <PeopleEditor {...props} field={field} />;
  if (field.type === 'string' && field.allowed) {
    return (
      <ChoiceEditor
        {...props}
        choices={[...new Set(field.allowed)].map((value) => ({ value, label: value }))}
      />
    );
  }
  if (field.multiple && field.type === 'string') return <TagsEditor {...props} />;
  if (field.multiple) return <ListEditor {...props} Entry={ValueEditor} />;
  switch (field.type) {
    case 'number':
      return <NumberEditor {...props} field={field} />;
    case 'money':
      return <MoneyEditor {...props} field={field} />;
    case 'boolean':
      return <SwitchEditor {...props} />;
    case 'date':
      return <DateEditor {...props} field={field} />;
    case 'location':
      return <LocationEditor {...props} />;
    case 'signature':
      return <SignatureEditor {...props} />;
    case 'file':
      return <FilePicker {...props} />;
    case 'record':
      return <RecordEditor {...props} field={field} />;
    default:
      return <TextEditor {...props} />;
  }
}

/** An editor under its field's name, for forms. */
export function LabelledEditor(
  props: Omit<EditorProps, 'label'> & { label?: string; required?: boolean },
): ReactNode {
  const { field, label = field.name, required, ...editor } = props;
  return (
    <Input.Wrapper label={label} labelElement="div" required={required} description={field.description}>
      <ValueEditor {...editor} field={field} label={label} />
    </Input.Wrapper>
  );
}
