import '@mantine/dates/styles.css';
import { MonthPickerInput, YearPickerInput } from '@mantine/dates';
import type { ReactNode } from 'react';
import type { FieldOf } from '../../../../shared/contract/fields.ts';
import { type EditorProps, inputProps } from './editor.ts';

export default function PeriodPicker(
  props: EditorProps<FieldOf<'date'>> & { min?: string; max?: string },
): ReactNode {
  const { field, label, value, min, max, onChange } = props;
  const isYear = field.precision === 'year';
  const Picker = isYear ? YearPickerInput : MonthPickerInput;
  return (
    <Picker
      {...inputProps(props)}
      // The input is a button, whose name must hold the text that it shows.
      aria-label={`${label} ${value ?? ''}`.trim()}
      valueFormat={isYear ? 'YYYY' : 'YYYY-MM'}
      clearable
      clearButtonProps={{ 'aria-label': `Clear ${label}` }}
      ariaLabels={{
        previousYear: 'Earlier',
        nextYear: 'Later',
        previousDecade: 'Earlier',
        nextDecade: 'Later',
      }}
      minDate={min}
      maxDate={max}
      value={typeof value === 'string' ? `${value}-01-01`.slice(0, 10) : null}
      onChange={(day: string | null) => onChange(day?.slice(0, isYear ? 4 : 7))}
    />
  );
}
