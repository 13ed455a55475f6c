import { NativeSelect, TagsInput } from '@mantine/core';
import type { ReactNode } from 'react';
import type { InvoicePart, LinePart, Template } from '../../../shared/contract/extraction.ts';
import { Section } from '../ui/page.tsx';
import { TextSetting } from '../values/settings.tsx';
import { CustomRules } from './custom-rules.tsx';
import { type Pointer, RuleRow } from './rule-row.tsx';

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

export function RulesForm({
  template,
  pointer,
  onChange,
}: {
  template: Template;
  pointer: Pointer;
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
          description="The template is used for a document that has all of them. Press Enter after each."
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
      <CustomRules custom={template.custom} pointer={pointer} onChange={(custom) => onChange({ custom })} />
      <Section
        title="Invoice values"
        about="An area is given in fractions of the page, from its top left corner."
      >
        {Object.entries(INVOICE_PARTS).map(([part, name]) => (
          <RuleRow
            key={part}
            target={{ group: 'fields', key: part, name }}
            pointer={pointer}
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
