import type { Warning } from '../../../contract/common.ts';
import type { Step } from '../../../contract/steps.ts';
import { quote, suggest } from '../../../util/text.ts';
import { allSteps } from '../branches.ts';
import { timeZoneOf } from '../definitions.ts';
import { fieldsReadIn, type Subject, textsOf, warnIf } from './subject.ts';

const TAGS = /\{\{.*?\}\}|\{%.*?%\}/gs;

/** The `date` filter with a format at most. A second argument is a zone. */
const UTC_DATE = /(\S+)\s*\|\s*date\s*(?::\s*("[^"]*"|'[^']*')\s*)?(?=\||-?[}%]\}|$)/g;

/** The Liquid in a step: what stands in braces, and its expressions. */
function liquidIn(step: Step): string[] {
  const expressions = [step.if, step.type === 'condition' && step.expression].filter(
    (part) => typeof part === 'string',
  );
  const texts = textsOf(step.type === 'script' ? { ...step, code: '' } : step);
  return [...expressions, ...texts.flatMap((text) => text.match(TAGS) ?? [])];
}

function unknownNames(liquid: string[], { viewer, automation }: Subject): Warning[] {
  const keys = allSteps(automation).flatMap(({ key }) => key ?? []);
  const namedSteps = liquid.flatMap((text) =>
    Array.from(text.matchAll(/(?<![\w.])steps\.([A-Za-z][\w-]*)/g), ([, key = '']) => key),
  );
  return [
    ...fieldsReadIn(liquid)
      .filter((key) => !viewer.fields.has(key))
      .map((key) => ({
        code: 'unknown_field',
        detail: `There is no field ${quote(key)}, so file.fields.${key} is always empty.${suggest(key, viewer.fields.keys())}`,
      })),
    ...namedSteps
      .filter((key) => !keys.includes(key))
      .map((key) => ({
        code: 'unknown_step',
        detail: `No step has the key ${quote(key)}, so steps.${key} is always empty.${suggest(key, keys)}`,
      })),
  ];
}

/** A calendar date has no zone, so `date` is right for it. */
function formatsInstant(liquid: string[], { viewer }: Subject): boolean {
  const inputs = liquid.flatMap((text) => Array.from(text.matchAll(UTC_DATE), ([, input = '']) => input));
  return inputs.some((input) => {
    const field = viewer.fields.get(fieldsReadIn([input])[0] ?? '');
    return field?.type !== 'date' || field.precision === 'hour' || field.precision === 'minute';
  });
}

export function templateWarnings(step: Step, subject: Subject): Warning[] {
  const liquid = liquidIn(step);
  const timeZone = timeZoneOf(subject.viewer.config, subject.automation);
  return [
    ...unknownNames(liquid, subject),
    ...warnIf(
      timeZone !== 'UTC' && formatsInstant(liquid, subject),
      'date_in_utc',
      `The filter date works in UTC, and this automation in ${timeZone}. Use local_date.`,
    ),
  ];
}
