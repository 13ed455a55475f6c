import { Group, Select, TextInput } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import type { FieldOf } from '../../../../shared/contract/fields.ts';
import { entriesOf, including, isObject } from '../../model/fields.ts';
import { formatNumber, numberToTyped, typedToNumber } from '../../ui/format.ts';
import { type EditorProps, inputProps } from './editor.ts';
import { useTyped } from './use-typed.ts';

function readNumber(text: string): unknown {
  return text.trim() === '' ? undefined : typedToNumber(text);
}

function writeNumber(value: unknown, { type, decimals }: FieldOf<'number' | 'money'>): string {
  if (typeof value !== 'number') return String(value ?? '');
  return numberToTyped(value, decimals ?? (type === 'money' ? 2 : 0));
}

function rangeOf({ min, max }: FieldOf<'number' | 'money'>): string | undefined {
  if (min !== undefined && max !== undefined) return `${formatNumber(min)} to ${formatNumber(max)}`;
  if (min !== undefined) return `At least ${formatNumber(min)}`;
  return max === undefined ? undefined : `At most ${formatNumber(max)}`;
}

export function NumberEditor(props: EditorProps<FieldOf<'number' | 'money'>>): ReactNode {
  const { field, value, onChange } = props;
  const typed = useTyped(value, readNumber, (amount) => writeNumber(amount, field), onChange);
  if (!field.allowed) {
    return <TextInput {...inputProps(props)} {...typed} inputMode="decimal" placeholder={rangeOf(field)} />;
  }
  const choices = [...new Set(field.allowed)].map((amount) => ({
    value: String(amount),
    label: formatNumber(amount),
  }));
  return (
    <Select
      {...inputProps(props)}
      searchable
      data={including(choices, entriesOf(value).map(String))}
      value={value === undefined ? null : String(value)}
      onChange={(chosen) => onChange(chosen === null ? undefined : Number(chosen))}
    />
  );
}

export function MoneyEditor(props: EditorProps<FieldOf<'money'>>): ReactNode {
  const { field, label, value, onChange } = props;
  const money = isObject(value) ? value : { amount: value, currency: undefined };
  const [typedCurrency, setTypedCurrency] = useState(String(money.currency ?? field.currency ?? ''));
  const currency = money.amount === undefined ? typedCurrency : String(money.currency ?? '');
  const change = (amount: unknown, code: string): void => {
    setTypedCurrency(code);
    onChange(amount === undefined ? undefined : { amount, currency: code || undefined });
  };
  return (
    <Group gap={4} wrap="nowrap">
      <div className="grow">
        <NumberEditor {...props} value={money.amount} onChange={(amount) => change(amount, currency)} />
      </div>
      <TextInput
        aria-label={`${label} currency`}
        w={58}
        maxLength={3}
        placeholder={field.currency}
        value={currency}
        onChange={({ target }) => change(money.amount, target.value.toUpperCase())}
      />
    </Group>
  );
}

/** A pair that is pasted into either input fills both. */
const PAIR = /^\s*(-?\d+\.\d+)\s*,\s*(-?\d+\.\d+)\s*$/;

export function LocationEditor(props: EditorProps): ReactNode {
  const { label, value, onChange } = props;
  const place = isObject(value) ? value : {};
  const coordinate = (name: 'lat' | 'lng', title: string): ReactNode => (
    <Coordinate
      {...props}
      label={`${label} ${title.toLowerCase()}`}
      title={title}
      autoFocus={props.autoFocus && name === 'lat'}
      value={place[name]}
      onChange={(typed) => {
        const pair = PAIR.exec(String(typed));
        onChange(pair ? { lat: Number(pair[1]), lng: Number(pair[2]) } : { ...place, [name]: typed });
      }}
    />
  );
  return (
    <Group gap={4} grow wrap="nowrap">
      {coordinate('lat', 'Latitude')}
      {coordinate('lng', 'Longitude')}
    </Group>
  );
}

/** A coordinate has no thousands, so a point and a comma both mean decimals. */
function readCoordinate(text: string): unknown {
  if (text.trim() === '') return undefined;
  return /^\s*-?\d+([.,]\d*)?\s*$/.test(text) ? Number(text.replace(',', '.')) : text;
}

function Coordinate(props: EditorProps & { title: string }): ReactNode {
  const typed = useTyped(props.value, readCoordinate, (value) => String(value ?? ''), props.onChange);
  return <TextInput {...inputProps(props)} {...typed} inputMode="decimal" placeholder={props.title} />;
}
