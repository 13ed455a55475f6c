import type { Automation } from '../../contract/automations.ts';
import type { Step } from '../../contract/steps.ts';
import type { Config } from '../../model/config/config.ts';
import type { SchemaPart } from '../../model/schema/catalog.ts';
import { catalogOf, fieldsOfCategory } from '../../model/schema/catalog.ts';
import { isPlainObject } from '../../util/collections.ts';
import { allSteps } from './branches.ts';
import { automations } from './definitions.ts';

type WorkingParts = Partial<Pick<Automation, 'trigger' | 'filter'>> & Pick<Automation, 'steps'>;

/** Every property name and every string in the working parts of an automation. */
function wordsIn(value: unknown): { names: string[]; texts: string[] } {
  if (typeof value === 'string') return { names: [], texts: [value] };
  const entries = isPlainObject(value) ? Object.entries(value) : [];
  const inner = (Array.isArray(value) ? value : entries.map(([, part]) => part)).map(wordsIn);
  return {
    names: [...entries.map(([name]) => name), ...inner.flatMap(({ names }) => names)],
    texts: inner.flatMap(({ texts }) => texts),
  };
}

/** The parts in which a property name, or a bare string, is a field's key. */
function fieldKeysIn({ trigger, filter, steps }: WorkingParts): string[] {
  const all = allSteps({ steps }) as Record<string, unknown>[];
  const source =
    trigger?.type === 'schedule' && trigger.source?.type === 'filter' ? trigger.source.filter : undefined;
  const maps = [
    filter,
    source,
    ...all.flatMap((step) => [step.filter, step.if, step.set, step.fill, step.append, step.remove]),
  ];
  const { fields, field } = (trigger ?? {}) as { fields?: string[]; field?: string };
  const lists = [fields, field, ...all.flatMap((step) => [step.clear, step.sort])];
  return [...wordsIn(maps).names, ...wordsIn(lists).texts].map((key) => key.replace(/^-|\..*$/g, ''));
}

function usesField(automation: WorkingParts, field: string): boolean {
  // Keys hold only letters, digits, _ and -, so they need no escaping.
  const mention = new RegExp(
    String.raw`\b(fields|changes)\??(\.|\[["'])${field}(?![\w-])|[{,]\s*["']?${field}["']?\s*:`,
  );
  return (
    fieldKeysIn(automation).includes(field) ||
    wordsIn(automation.steps).texts.some((text) => mention.test(text))
  );
}

function fieldsNamedIn(config: Config, parts: WorkingParts): string[] {
  return [...catalogOf(config).fields.keys()].filter((field) => usesField(parts, field));
}

/** The fields that an automation's trigger and filter name. */
export function fieldsThatSetOff(config: Config, { trigger, filter }: Automation): string[] {
  return fieldsNamedIn(config, { trigger, filter, steps: [] });
}

export function fieldsUsedBy(config: Config, steps: Step[]): string[] {
  return fieldsNamedIn(config, { steps });
}

function namesOption({ trigger, filter, steps }: Automation, option: string): boolean {
  const spellings = [`'${option}'`, `"${option}"`];
  return wordsIn([trigger, filter, steps]).texts.some(
    (text) => text === option || spellings.some((quoted) => text.includes(quoted)),
  );
}

/**
 * The keys of the automations that use a field, one of its options, or a field of a category. Scripts and
 * templates are searched as text, so a key that a script works out is missed.
 */
export function automationsUsing(config: Config, part: SchemaPart): string[] {
  const uses = (automation: Automation): boolean => {
    if ('field' in part)
      return (
        usesField(automation, part.field) &&
        (part.option === undefined || namesOption(automation, part.option))
      );
    return fieldsOfCategory(config, part.category).some((field) => usesField(automation, field));
  };
  return config
    .all(automations)
    .flatMap(({ definition }) => (uses(definition) ? [definition.key] : []))
    .sort();
}
