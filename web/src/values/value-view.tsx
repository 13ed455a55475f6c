import { Anchor } from '@mantine/core';
import type { ReactNode } from 'react';
import type { FieldDefinition, FieldOf } from '../../../shared/contract/fields.ts';
import { nameOf, usePeople } from '../api/people.ts';
import { FileLink } from '../browse/file-link.tsx';
import { entriesOf, isObject, optionsOf } from '../model/fields.ts';
import { count, formatDate, formatInstant, formatNumber, formatSize } from '../ui/format.ts';
import { Tag, type Tone } from '../ui/notice.tsx';

const OPTION_TONES: Tone[] = ['info', 'warn', 'good', 'neutral'];

export function Person({ subject }: { subject: string }): ReactNode {
  return nameOf(usePeople(), subject);
}

function formatAmount(amount: unknown, decimals: number | undefined, currency?: unknown): string {
  if (typeof amount !== 'number') return String(amount);
  const isCurrency = typeof currency === 'string' && /^[A-Z]{3}$/.test(currency);
  return formatNumber(amount, {
    minimumFractionDigits: decimals,
    ...(isCurrency && { style: 'currency', currency }),
  });
}

function Option({ field, chosen }: { field: FieldOf<'select'>; chosen: unknown }): ReactNode {
  const options = optionsOf(field);
  const index = options.findIndex(({ value }) => value === chosen);
  const tone = index < 0 ? 'bad' : OPTION_TONES[index % OPTION_TONES.length];
  return <Tag tone={tone}>{options[index]?.label ?? String(chosen)}</Tag>;
}

function Signature({ entry: { url, by, at } }: { entry: Record<string, unknown> }): ReactNode {
  return (
    <span>
      <img className="signature" src={String(url)} alt="Signature" /> <Person subject={String(by)} />,{' '}
      {formatInstant(String(at))}
    </span>
  );
}

function Link({ url }: { url: string }): ReactNode {
  if (!/^(https?|mailto):/i.test(url)) return url;
  return (
    <Anchor inherit href={url} target="_blank" rel="noreferrer">
      {url.replace(/^https:\/\//, '')}
    </Anchor>
  );
}

function separated(nodes: ReactNode[], separator: string): ReactNode {
  return nodes.map((node, index) => (
    <span key={index}>
      {index > 0 && separator}
      {node}
    </span>
  ));
}

function showObject(field: FieldDefinition, entry: Record<string, unknown>): ReactNode {
  switch (field.type) {
    case 'money':
      return formatAmount(entry.amount, field.decimals, entry.currency);
    case 'location':
      return `${entry.lat}, ${entry.lng}`;
    case 'signature':
      return <Signature entry={entry} />;
    case 'record': {
      const parts = field.fields.filter(({ key }) => entry[key] !== undefined);
      return separated(
        parts.map((part) => showEntry(part, entry[part.key])),
        ' · ',
      );
    }
    default:
      return JSON.stringify(entry);
  }
}

function showEntry(field: FieldDefinition, entry: unknown): ReactNode {
  if (isObject(entry)) return showObject(field, entry);
  switch (field.type) {
    case 'number':
      return field.key === '$size' ? formatSize(Number(entry)) : formatAmount(entry, field.decimals);
    case 'money':
      return formatAmount(entry, field.decimals ?? 2);
    case 'boolean':
      return entry ? 'Yes' : 'No';
    case 'date':
      return formatDate(String(entry));
    case 'select':
      return <Option field={field} chosen={entry} />;
    case 'delegate':
      return <Person subject={String(entry)} />;
    case 'file':
      return <FileLink id={String(entry)} />;
    case 'url':
      return <Link url={String(entry)} />;
    case 'signature':
      return 'A new signature';
    default:
      return String(entry);
  }
}

interface ValueViewProps {
  field: FieldDefinition;
  value: unknown;
  /** A list of records is only counted. */
  brief?: boolean;
  /** Shown for a value that is unset. */
  unset?: string;
}

export function ValueView({ field, value, brief, unset }: ValueViewProps): ReactNode {
  const entries = entriesOf(value);
  if (entries.length === 0) return unset && <span className="dim">{unset}</span>;
  if (brief && field.type === 'record' && Array.isArray(value)) return count(entries.length, 'row');
  const separator = { select: ' ', record: '; ', location: '; ' }[field.type as string] ?? ', ';
  return separated(
    entries.map((entry) => showEntry(field, entry)),
    separator,
  );
}
