import { Anchor, Stack, Text } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import type { Decision } from '../../../shared/contract/approvals.ts';
import type { StepRecord } from '../../../shared/contract/runs.ts';
import { isObject } from '../model/fields.ts';
import { count } from '../ui/format.ts';
import { Decisions } from './decisions.tsx';
import { Readable } from './readable.tsx';

const DEEDS: Record<string, [verb: string, noun: string]> = {
  move: ['Moved', 'file'],
  copy: ['Made', 'copy'],
  delete: ['Deleted', 'file'],
  createFolder: ['Made', 'folder'],
  requestFile: ['Opened', 'request'],
  requestMove: ['Opened', 'request'],
};

function Deed({ type, result }: { type: string; result: Record<string, unknown> }): ReactNode {
  const [verb, noun = ''] = DEEDS[type] ?? [];
  const {
    count: done = 0,
    skipped = 0,
    items = [],
  } = result as { count?: number; skipped?: number; items?: { path: string }[] };
  return (
    <>
      <Text>
        {verb} {count(done, noun, noun === 'copy' ? 'copies' : undefined)}
        {skipped > 0 && `, and skipped ${skipped}`}.
      </Text>
      {items.length > 0 && <Readable value={items.map(({ path }) => path)} />}
    </>
  );
}

function inWords(type: string, result: unknown): ReactNode {
  if (type === 'condition') return result ? 'It holds.' : 'It does not hold, so the run ends here.';
  if (!isObject(result)) return <Readable value={result} />;
  if (type in DEEDS) return <Deed type={type} result={result} />;
  if (type === 'setFields') return "The values are saved. The file's history shows what changed.";
  if (type !== 'approval') return <Readable value={result} />;
  const decisions = result.decisions as Decision[];
  return decisions.length > 0 ? <Decisions decisions={decisions} /> : 'A dry run takes it as approved.';
}

/** What a step did, in words. The JSON is there for whoever writes a template on it. */
export function StepResult({ type, result }: Pick<StepRecord, 'type' | 'result'>): ReactNode {
  const [showsJson, setShowsJson] = useState(false);
  if (result === undefined || result === null) return null;
  return (
    <Stack gap={2} pl={32} align="flex-start">
      <div className="step-result">
        {showsJson ? <pre className="code">{JSON.stringify(result, null, 2)}</pre> : inWords(type, result)}
      </div>
      {typeof result === 'object' && (
        <Anchor component="button" type="button" size="xs" onClick={() => setShowsJson(!showsJson)}>
          {showsJson ? 'Show in words' : 'Show as JSON'}
        </Anchor>
      )}
    </Stack>
  );
}
