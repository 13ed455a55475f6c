import type { Automation } from '../../contract/automations.ts';
import { idsIn, outOfSight } from '../../core/files/out-of-sight.ts';
import type { Services } from '../../core/services.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import { everyField } from '../../model/schema/catalog.ts';
import { quote } from '../../util/text.ts';
import { type StoredRun, stepAt } from './runs/run.ts';

/** Reads values without naming a field, as `file.fields[key]` and `JSON.stringify(file)` do. */
const READS_ANY_FIELD =
  /\.(fields|changes|origins|flags)\b(?!\??\.[A-Za-z])|[({]\s*(file|event)\s*[)}|]|\bfields\s*[,}]/;
const READS_OTHER_FILES = /\bfiles\.(get|search|similar|readText)\b/;
const READS_EARLIER_STEPS = /\b(steps|last|error)\b/;
const TEMPLATE_CODE = /\{\{.*?\}\}|\{%.*?%\}/gs;

/** Every text in a step, such as code, templates and the keys of the fields that it sets. */
function textsIn(part: unknown): string[] {
  if (typeof part === 'string') return [part];
  if (typeof part !== 'object' || part === null) return [];
  return Object.entries(part).flatMap(([key, value]) => [key, ...textsIn(value)]);
}

/** The part of a rule that the message of its failure may have been made from. */
function sourceOfMessage(rule: Automation, run: StoredRun): string {
  const step = stepAt(run);
  const code = step?.type === 'fail' ? (step.message.match(TEMPLATE_CODE) ?? []).join(' ') : undefined;
  return code === undefined || READS_EARLIER_STEPS.test(code) ? textsIn(rule.steps).join('\n') : code;
}

/** This goes by the rule's text. Comparing the message with hidden values would confirm a guess at one. */
async function mayHoldSecrets(
  services: Services,
  person: Viewer,
  rule: Automation,
  run: StoredRun,
): Promise<boolean> {
  const source = sourceOfMessage(rule, run);
  const hidden = everyField(person.config).filter((field) => !person.may('show', field));
  if (hidden.some(({ key }) => READS_ANY_FIELD.test(source) || new RegExp(`\\b${key}(?!\\w)`).test(source)))
    return true;
  const root = { share: run.trigger.file?.share ?? '', path: '' };
  if (READS_OTHER_FILES.test(source) && !person.has('read', root)) return true;
  const found = READS_EARLIER_STEPS.test(source) ? idsIn(run.steps) : [];
  return (await outOfSight(services, person, found)).size > 0;
}

/** Why a blocking rule refused a person's write. The rule saw every field and file, and they may not. */
export async function refusalFor(
  services: Services,
  person: Viewer,
  rule: Automation,
  run: StoredRun,
): Promise<string> {
  const message = run.steps.at(-1)?.error ?? run.reason ?? 'It failed.';
  // Whole sentences only: a computed number could be found in the rule by chance.
  const isFixedText = /\p{L}/u.test(message) && textsIn(rule.steps).some((text) => text.includes(message));
  if (person.admin || isFixedText || !(await mayHoldSecrets(services, person, rule, run))) return message;
  return `The automation ${quote(rule.name)} refused this change. An admin can see why in its runs.`;
}
