import { NativeSelect } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { FieldDefinition } from '../../../shared/contract/fields.ts';
import { api } from '../api/client.ts';
import { words } from '../ui/format.ts';

/** Where a name's own words would not do. */
const LABELS: Record<string, string> = {
  'invoice.signedTotal': 'Invoice total, negative for credit notes',
  'invoice.net': 'Invoice net amount',
  'invoice.signedNet': 'Invoice net amount, negative for credit notes',
  'invoice.signedTax': 'Invoice tax, negative for credit notes',
  'invoice.type': 'Invoice or credit note',
  'invoice.iban': 'Invoice IBAN',
  'invoice.sellerTaxId': "Invoice seller's tax ID",
  'invoice.lines': 'Invoice line items',
  'image.takenAt': 'When the photo was taken',
  'image.location': 'Where the photo was taken',
  'image.camera': 'Camera',
  'image.lens': 'Lens',
  'document.pages': 'Number of pages',
  'media.duration': 'Length in seconds',
  'media.width': 'Video width',
  'media.height': 'Video height',
  'model.triangles': 'Number of triangles',
  'model.materials': 'Number of materials',
  'file.sha256': 'SHA-256 checksum',
  'file.md5': 'MD5 checksum',
  learned: 'Learned from earlier documents',
  ask: 'Whatever a language model finds',
};

function labelOf(name: string): string {
  return LABELS[name] ?? (name.startsWith('custom.') ? `Template rule "${name.slice(7)}"` : words(name));
}

interface ExtractionSelectProps {
  field: FieldDefinition;
  value: string | undefined;
  /** In a row among other fields, its label stands before it. */
  inRow?: boolean;
  onChange(name: string | undefined): void;
}

/** What is read from a file into the field. It is left out for a type that nothing fills. */
export function ExtractionSelect({ field, value, inRow, onChange }: ExtractionSelectProps): ReactNode {
  const { data } = useQuery({
    queryKey: ['extraction names'],
    queryFn: () => api.extraction.listNames(),
    staleTime: Number.POSITIVE_INFINITY,
  });
  const fitting = (data?.items ?? []).filter(({ fieldTypes }) => fieldTypes.includes(field.type));
  const names = [...new Set([...fitting.map(({ name }) => name), ...(value ? [value] : [])])];
  if (names.length === 0) return null;
  const select = (
    <NativeSelect
      label={inRow ? undefined : 'Read from the file'}
      aria-label={inRow ? `Read from the file: ${field.name}` : undefined}
      data={[
        { value: '', label: 'Nothing' },
        ...names.map((name) => ({ value: name, label: labelOf(name) })),
      ]}
      value={value ?? ''}
      onChange={({ target }) => onChange(target.value || undefined)}
    />
  );
  if (!inRow) return select;
  return (
    <div className="extraction-choice">
      <span className="dim">Read from the file</span>
      {select}
    </div>
  );
}
