import type { Suggestion } from '../../contract/extraction.ts';
import type { Flag } from '../../contract/values.ts';
import type { Plan } from '../../model/changes/plan.ts';
import type { Config } from '../../model/config/config.ts';
import type { FileState } from '../../model/files/record.ts';
import { storedFlags } from '../../model/files/record.ts';
import { sameValue } from '../../model/values/value.ts';
import { own } from '../../util/collections.ts';
import type { Harvest } from './extractors/index.ts';
import { fit } from './fit.ts';
import { flagFor, isExtractionFlag, SUGGESTED, UNUSABLE } from './flags.ts';
import { type Notes, valueId } from './notes.ts';
import type { Target } from './targets.ts';

export interface Situation {
  config: Config;
  file: FileState;
  targets: Target[];
  harvest: Harvest;
  notes: Notes;
  /** The write of all the values together was refused. They are then only suggested. */
  isRefused?: boolean;
}

export interface Outcome {
  plan: Plan;
  suggestions: Suggestion[];
  /** The fields whose value extraction itself takes away. */
  cleared: string[];
}

type Verdict =
  | { type: 'keep' | 'drop' }
  | { type: 'write' | 'suggest'; suggestion: Suggestion }
  | { type: 'unusable'; detail: string };

function verdictOn(target: Target, { config, file, harvest, notes, isRefused }: Situation): Verdict {
  const { key } = target.field;
  const current = own(file.fields, key);
  const source = own(file.origins, key)?.source;
  if (current !== undefined && source !== 'extraction' && source !== 'default') return { type: 'keep' };

  const fitted = fit(target, harvest.findings, config);
  if (!fitted) return { type: harvest.unread.includes(target.name) ? 'keep' : 'drop' };
  if ('misfit' in fitted) return { type: 'unusable', detail: fitted.misfit };
  if (sameValue(fitted.value, current)) return { type: 'keep' };

  const id = valueId(key, fitted.value);
  const clearedByHand = current === undefined ? own(notes.given, key) : undefined;
  if (notes.rejected.includes(id) || clearedByHand === id) return { type: 'drop' };
  const isSure = fitted.confidence >= target.threshold && clearedByHand === undefined && !isRefused;
  return { type: isSure ? 'write' : 'suggest', suggestion: { field: key, ...fitted } };
}

/** What a reading does to a file. It only ever replaces or clears its own values, and replaces defaults. */
export function decideOutcome(situation: Situation): Outcome {
  const { file, targets, harvest, isRefused } = situation;
  const set: Record<string, unknown> = {};
  const evidence: NonNullable<Plan['evidence']> = {};
  const cleared: string[] = [];
  const suggestions: Suggestion[] = [];
  const flags: Flag[] = [
    ...(file.flags ?? []).filter((flag) => !isExtractionFlag(flag)),
    ...harvest.obstacles.map(flagFor),
  ];
  if (isRefused)
    flags.push({ code: 'extraction_refused', detail: 'Its values were refused, and are only suggested.' });

  for (const target of targets) {
    const field = target.field.key;
    const verdict = verdictOn(target, situation);
    if (verdict.type === 'keep') continue;
    if (verdict.type === 'write') {
      const { field: _field, value, ...source } = verdict.suggestion;
      set[field] = value;
      evidence[field] = source;
      continue;
    }
    // What was read from earlier content is no longer true.
    if (own(file.origins, field)?.source === 'extraction' && !isRefused) cleared.push(field);
    if (verdict.type === 'unusable') flags.push({ field, code: UNUSABLE, detail: verdict.detail });
    if (verdict.type === 'suggest') {
      suggestions.push(verdict.suggestion);
      flags.push({ field, code: SUGGESTED });
    }
  }
  const plan = { changes: { set, clear: cleared }, evidence, facts: { flags: storedFlags(flags) } };
  return { plan, suggestions, cleared };
}
