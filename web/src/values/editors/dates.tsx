import { TextInput } from '@mantine/core';
import { lazy, type ReactNode } from 'react';
import type { FieldOf } from '../../../../shared/contract/fields.ts';
import { Boundary } from '../../ui/states.tsx';
import { type EditorProps, inputProps } from './editor.ts';

const PeriodPicker = lazy(() => import('./period-picker.tsx'));

type DateProps = EditorProps<FieldOf<'date'>>;

/** The wall clock here, as a `datetime-local` input writes it. */
function toLocal(instant: string): string {
  const date = new Date(instant);
  if (Number.isNaN(date.getTime())) return '';
  return new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
}

/** With its offset, since the API cuts a time to the hour in the zone that it was written in. */
function withOffset(local: string): string {
  const offset = -new Date(local).getTimezoneOffset();
  const [hours, minutes] = [Math.trunc(Math.abs(offset) / 60), Math.abs(offset) % 60].map((part) =>
    String(part).padStart(2, '0'),
  );
  return `${local}:00${offset < 0 ? '-' : '+'}${hours}:${minutes}`;
}

/** The first and last day that a field allows. A bound may be a year or a month. */
function dayBounds({ min, max }: FieldOf<'date'>): { min?: string; max?: string } {
  const lastDayOf = (bound: string): string => {
    const [year = 0, month = 12] = bound.split('-').map(Number);
    return bound.length >= 10
      ? bound.slice(0, 10)
      : new Date(Date.UTC(year, month, 0)).toISOString().slice(0, 10);
  };
  return {
    min: min && `${min}-01-01`.slice(0, 10),
    max: max && /^\d{4}/.test(max) ? lastDayOf(max) : '9999-12-31',
  };
}

function InstantEditor(props: DateProps): ReactNode {
  const { field, value, onChange } = props;
  const days = dayBounds(field);
  return (
    <TextInput
      {...inputProps(props)}
      type="datetime-local"
      min={field.min?.includes('T') ? toLocal(field.min) : days.min && `${days.min}T00:00`}
      max={field.max?.includes('T') ? toLocal(field.max) : `${days.max}T23:59`}
      step={field.precision === 'hour' ? 3600 : 60}
      value={value === undefined ? '' : toLocal(String(value))}
      onChange={({ target }) => onChange(target.value ? withOffset(target.value) : undefined)}
    />
  );
}

/** Browsers have good inputs for days and times, and not all of them have one for months and years. */
export function DateEditor(props: DateProps): ReactNode {
  const { field, value, onChange } = props;
  const { precision = 'day' } = field;
  if (precision === 'hour' || precision === 'minute') return <InstantEditor {...props} />;
  if (precision !== 'day') {
    return (
      <Boundary fallback={null}>
        <PeriodPicker {...props} {...dayBounds(field)} />
      </Boundary>
    );
  }
  return (
    <TextInput
      {...inputProps(props)}
      {...dayBounds(field)}
      type="date"
      value={typeof value === 'string' && value.length === 10 ? value : ''}
      onChange={({ target }) => onChange(target.value || undefined)}
    />
  );
}
