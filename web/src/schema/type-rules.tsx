import { NativeSelect, TagsInput } from '@mantine/core';
import type { ReactNode } from 'react';
import type { FieldDefinition, FieldOf, FieldTypeName, Precision } from '../../../shared/contract/fields.ts';
import { TYPE_NAMES } from '../model/fields.ts';
import { numberToTyped, typedToNumber, words } from '../ui/format.ts';
import type { Naming } from '../ui/forms.tsx';
import type { SettingProps } from '../values/settings.tsx';
import { NumberSetting, TextSetting } from '../values/settings.tsx';
import { OptionsEditor } from './options-editor.tsx';

export const TYPE_CHOICES = Object.entries(TYPE_NAMES).map(([value, label]) => ({ value, label }));

const PRECISIONS: Precision[] = ['year', 'month', 'day', 'hour', 'minute'];
export const PRECISION_CHOICES = PRECISIONS.map((value) => ({ value, label: words(value) }));

export function newField(naming: Naming, type: FieldTypeName): FieldDefinition {
  if (type === 'select') return { ...naming, type, options: [] };
  if (type === 'record') return { ...naming, type, fields: [{ key: 'item', name: 'Item', type: 'string' }] };
  return { ...naming, type };
}

function AllowedValues({
  value = [],
  onChange,
}: Pick<SettingProps<string[]>, 'value' | 'onChange'>): ReactNode {
  return (
    <TagsInput
      className="wide"
      label="Allowed values"
      description="Press Enter after each. With none, any value is allowed."
      splitChars={[]}
      value={value}
      onChange={(values) => onChange(values.length > 0 ? values : undefined)}
    />
  );
}

interface RulesProps<Field> {
  field: Field;
  onChange(field: Field): void;
}

function AmountRules({ field, onChange }: RulesProps<FieldOf<'number' | 'money'>>): ReactNode {
  return (
    <>
      <NumberSetting label="Least" value={field.min} onChange={(min) => onChange({ ...field, min })} />
      <NumberSetting label="Most" value={field.max} onChange={(max) => onChange({ ...field, max })} />
      <NumberSetting
        label="Decimal places"
        value={field.decimals}
        onChange={(decimals) => onChange({ ...field, decimals })}
      />
      {field.type === 'money' && (
        <TextSetting
          label="Default currency"
          description="A code such as EUR."
          value={field.currency}
          onChange={(currency) => onChange({ ...field, currency: currency?.toUpperCase() })}
        />
      )}
      <AllowedValues
        value={field.allowed?.map((amount) => numberToTyped(amount))}
        onChange={(typed) =>
          onChange({ ...field, allowed: typed?.map((text) => typedToNumber(text) as number) })
        }
      />
    </>
  );
}

/** The rules that belong to a field's type, for every type but a record. */
export function TypeRules({ field, onChange }: RulesProps<FieldDefinition>): ReactNode {
  switch (field.type) {
    case 'string':
      return (
        <>
          <NumberSetting
            label="Most characters"
            description="The default is 100."
            value={field.maxLength}
            onChange={(maxLength) => onChange({ ...field, maxLength })}
          />
          <TextSetting
            label="Pattern"
            description="A regular expression that the whole value must match."
            value={field.pattern}
            onChange={(pattern) => onChange({ ...field, pattern })}
          />
          <AllowedValues value={field.allowed} onChange={(allowed) => onChange({ ...field, allowed })} />
        </>
      );
    case 'number':
    case 'money':
      return <AmountRules field={field} onChange={onChange} />;
    case 'date':
      return (
        <>
          <NativeSelect
            label="Precision"
            data={PRECISION_CHOICES}
            value={field.precision ?? 'day'}
            onChange={({ target }) => onChange({ ...field, precision: target.value as Precision })}
          />
          <TextSetting
            label="Earliest"
            description="Such as 2026-03-31."
            value={field.min}
            onChange={(min) => onChange({ ...field, min })}
          />
          <TextSetting label="Latest" value={field.max} onChange={(max) => onChange({ ...field, max })} />
        </>
      );
    case 'delegate':
      return (
        <NativeSelect
          label="May be"
          data={[
            { value: 'both', label: 'A person or a group' },
            { value: 'users', label: 'A person' },
            { value: 'groups', label: 'A group' },
          ]}
          value={field.subjects ?? 'both'}
          onChange={({ target }) => onChange({ ...field, subjects: target.value as typeof field.subjects })}
        />
      );
    case 'select':
      return (
        <OptionsEditor options={field.options} onChange={(options) => onChange({ ...field, options })} />
      );
    default:
      return null;
  }
}
