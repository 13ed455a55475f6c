import type { ReactNode } from 'react';
import { faultsOf, messageOf } from '../api/client.ts';
import { words } from './format.ts';

export type Tone = 'neutral' | 'quiet' | 'good' | 'warn' | 'bad' | 'info';

interface Toned {
  tone?: Tone;
  children: ReactNode;
}

export function Tag({ tone, children }: Toned): ReactNode {
  return (
    <span className="tag" data-tone={tone}>
      {children}
    </span>
  );
}

const STATUS_TONES: Record<string, Tone> = {
  succeeded: 'good',
  fulfilled: 'good',
  approved: 'good',
  rejected: 'bad',
  created: 'good',
  running: 'info',
  open: 'info',
  updated: 'info',
  waiting: 'warn',
  failed: 'bad',
  overdue: 'bad',
  deleted: 'bad',
};

export function Status({ of }: { of: string }): ReactNode {
  return <Tag tone={STATUS_TONES[of]}>{words(of)}</Tag>;
}

export function Notice({ tone, children }: Toned): ReactNode {
  return (
    <div className="notice" data-tone={tone} role={tone === 'bad' ? 'alert' : undefined}>
      {children}
    </div>
  );
}

/** Why something was refused, with every fault that the API found. */
export function Refusal({ error }: { error: unknown }): ReactNode {
  if (!error) return null;
  const faults = faultsOf(error).map(({ field, detail }) => (field ? `${field}: ${detail}` : detail));
  if (faults.length < 2) return <Notice tone="bad">{messageOf(error)}</Notice>;
  return (
    <Notice tone="bad">
      {faults.length} things need fixing:
      <ul>
        {[...new Set(faults)].map((fault) => (
          <li key={fault}>{fault}</li>
        ))}
      </ul>
    </Notice>
  );
}
