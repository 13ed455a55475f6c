import { Group, NativeSelect, Stack, TagsInput, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Area, InvoicePart, LinePart, Rule, Template } from '../../../shared/contract/extraction.ts';
import { words } from '../ui/format.ts';
import { Section } from '../ui/page.tsx';
import { NumberSetting, TextSetting } from '../values/settings.tsx';

const INVOICE_PARTS: Record<InvoicePart, string> = {
  number: 'Number',
  date: 'Date',
  dueDate: 'Due date',
  seller: 'Seller',
  buyer: 'Buyer',
  currency: 'Currency',
  total: 'Total',
  net: 'Net',
  tax: 'Tax',
  iban: 'IBAN',
  sellerTaxId: 'Tax id of the seller',
  orderNumber: 'Order number',
  paymentReference: 'Payment reference',
};

const LINE_PARTS: Record<LinePart, string> = {
  position: 'Position',
  code: 'Code',
  description: 'Description',
  quantity: 'Quantity',
  unit: 'Unit',
  unitPrice: 'Unit price',
  taxRate: 'Tax rate',
  net: 'Net amount',
};

const WAYS = [
  { value: '', label: 'Found as usual' },
  { value: 'label', label: 'Follows the words' },
  { value: 'pattern', label: 'Matches the pattern' },
  { value: 'area', label: 'Is in the area' },
  { value: 'value', label: 'Is always' },
];

const WHOLE_PAGE: Area = { page: 1, left: 0, top: 0, right: 1, bottom: 1 };

function RuleRow({
  name,
  rule = {},
  onChange,
}: {
  name: string;
  rule: Rule | undefined;
  onChange(rule: Rule | undefined): void;
}): ReactNode {
  const [way = '', given] = Object.entries(rule)[0] ?? [];
  const { area } = rule;
  return (
    <Stack gap={4}>
      <Group gap={6} wrap="nowrap">
        <span style={{ flex: '0 0 70px' }}>{name}</span>
        <NativeSelect
          aria-label={`How ${name} is found`}
          data={WAYS}
          value={way}
          onChange={({ target: { value } }) =>
            onChange(value ? { [value]: value === 'area' ? WHOLE_PAGE : '' } : undefined)
          }
        />
        {typeof given === 'string' && (
          <TextInput
            className="grow"
            aria-label={`${name}: ${way}`}
            required
            value={given}
            onChange={({ target }) => onChange({ [way]: target.value })}
          />
        )}
      </Group>
      {area && (
        <Group gap={4} grow wrap="nowrap">
          {(Object.keys(WHOLE_PAGE) as (keyof Area)[]).map((side) => (
            <NumberSetting
              key={side}
              label={words(side)}
              value={area[side]}
              onChange={(value) => onChange({ area: { ...area, [side]: value } })}
            />
          ))}
        </Group>
      )}
    </Stack>
  );
}

export function RulesForm({
  template,
  onChange,
}: {
  template: Template;
  onChange(changes: Partial<Template>): void;
}): ReactNode {
  const { fields, lines = { columns: {} } } = template;
  const changeLines = (next: NonNullable<Template['lines']>): void =>
    onChange({ lines: next.end || Object.values(next.columns).some(Boolean) ? next : undefined });
  return (
    <>
      <div className="columns">
        <TagsInput
          className="wide"
          label="Keywords"
          description="The template is used for an invoice that has all of them. Press Enter after each."
          splitChars={[]}
          value={template.keywords}
          onChange={(keywords) => onChange({ keywords })}
        />
        <NativeSelect
          label="Amounts"
          data={[
            { value: '', label: 'Found as usual' },
            { value: '.', label: '1,234.56' },
            { value: ',', label: '1.234,56' },
          ]}
          value={template.decimalMark ?? ''}
          onChange={({ target }) =>
            onChange({ decimalMark: (target.value || undefined) as Template['decimalMark'] })
          }
        />
        <NativeSelect
          label="Dates"
          data={[
            { value: '', label: 'Found as usual' },
            { value: 'dayFirst', label: 'Day first' },
            { value: 'monthFirst', label: 'Month first' },
          ]}
          value={template.dateOrder ?? ''}
          onChange={({ target }) =>
            onChange({ dateOrder: (target.value || undefined) as Template['dateOrder'] })
          }
        />
      </div>
      <Section title="Values" about="An area is given in fractions of the page, from its top left corner.">
        {Object.entries(INVOICE_PARTS).map(([part, name]) => (
          <RuleRow
            key={part}
            name={name}
            rule={fields[part as InvoicePart]}
            onChange={(rule) => onChange({ fields: { ...fields, [part]: rule } })}
          />
        ))}
      </Section>
      <Section
        title="Line items"
        about="The heading of each column, as the invoice prints it. Give at least two, or none."
      >
        <div className="columns">
          {Object.entries(LINE_PARTS).map(([part, name]) => (
            <TextSetting
              key={part}
              label={name}
              value={lines.columns[part as LinePart]}
              onChange={(heading) =>
                changeLines({ ...lines, columns: { ...lines.columns, [part]: heading } })
              }
            />
          ))}
          <TextSetting
            label="Words after the table"
            value={lines.end}
            onChange={(end) => changeLines({ ...lines, end })}
          />
        </div>
      </Section>
    </>
  );
}
