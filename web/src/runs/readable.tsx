import './automations.css';
import type { ReactNode } from 'react';
import { LinkTo } from '../browse/file-link.tsx';
import { isObject } from '../model/fields.ts';
import { formatInstant, formatNumber, words } from '../ui/format.ts';
import { Person } from '../values/value-view.tsx';

const MOST_ENTRIES = 20;
const MOST_CHARACTERS = 2000;
const DEEPEST = 6;

const INSTANT = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?Z$/;

function showText(text: string): ReactNode {
  if (INSTANT.test(text) && !Number.isNaN(Date.parse(text))) return formatInstant(text);
  if (/^(user|group):[\w.@-]+$/.test(text)) return <Person subject={text} />;
  return text.length > MOST_CHARACTERS ? `${text.slice(0, MOST_CHARACTERS)}…` : text;
}

function andMore(total: number): ReactNode {
  return total > MOST_ENTRIES && <div className="dim">and {formatNumber(total - MOST_ENTRIES)} more</div>;
}

function showObject(value: Record<string, unknown>, depth: number): ReactNode {
  const { id, share, path, amount, currency } = value;
  const entries = Object.entries(value).filter(([, part]) => part !== null && part !== undefined);
  if (typeof share === 'string' && typeof path === 'string') {
    if (typeof id === 'string') return <LinkTo file={{ id, share, path }} />;
    if (entries.length === 2) return path;
  }
  if (typeof amount === 'number' && /^[A-Z]{3}$/.test(String(currency)) && entries.length === 2)
    return formatNumber(amount, { style: 'currency', currency: String(currency) });
  return (
    <>
      <dl className="readable">
        {entries.slice(0, MOST_ENTRIES).map(([name, part]) => (
          <div key={name}>
            <dt>{words(name)}</dt>
            <dd>
              <Readable value={part} depth={depth + 1} />
            </dd>
          </div>
        ))}
      </dl>
      {andMore(entries.length)}
    </>
  );
}

/** Any result or input, as a person would read it. */
export function Readable({ value, depth = 0 }: { value: unknown; depth?: number }): ReactNode {
  if (typeof value === 'string') return <span className="wrap as-typed">{showText(value)}</span>;
  if (typeof value === 'number') return formatNumber(value);
  if (typeof value === 'boolean') return value ? 'Yes' : 'No';
  if (depth > DEEPEST) return '…';
  if (isObject(value)) return showObject(value, depth);
  if (!Array.isArray(value) || value.length === 0) return <span className="dim">None</span>;
  return (
    <>
      {value.slice(0, MOST_ENTRIES).map((entry, index) => (
        <div key={index}>
          <Readable value={entry} depth={depth + 1} />
        </div>
      ))}
      {andMore(value.length)}
    </>
  );
}
