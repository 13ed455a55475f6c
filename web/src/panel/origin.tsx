import { Tooltip } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Origin } from '../../../shared/contract/values.ts';
import { nameOf, usePeople } from '../api/people.ts';
import { formatInstant } from '../ui/format.ts';

export function percent(confidence: number): string {
  return `${Math.round(confidence * 100)}%`;
}

/** Who or what made a change, in a few words. */
export function authorOf(people: ReadonlyMap<string, string>, source: string, by: string | null): string {
  const who = by === null ? '' : nameOf(people, by);
  const names: Record<string, string> = {
    user: who,
    automation: who ? `Automation ${who}` : 'An automation',
    extraction: 'Read from the file',
    import: who ? `Imported by ${who}` : 'Imported',
    default: 'Default',
    upload: who ? `Uploaded by ${who}` : 'Came with the upload',
    bucket: 'In the bucket',
  };
  return names[source] || who || 'Fieldstone';
}

export function OriginLabel({ origin }: { origin: Origin }): ReactNode {
  const { source, by, at, confidence, text } = origin;
  return (
    <Tooltip label={[formatInstant(at), text && `from “${text}”`].filter(Boolean).join(', ')}>
      <span className="origin clip">
        {authorOf(usePeople(), source, by)}
        {confidence !== undefined && ` · ${percent(confidence)}`}
      </span>
    </Tooltip>
  );
}
