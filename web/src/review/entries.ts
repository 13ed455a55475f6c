import type { FileSchema } from '../../../shared/contract/categories.ts';
import type { Suggestion } from '../../../shared/contract/extraction.ts';
import type { FieldDefinition } from '../../../shared/contract/fields.ts';
import type { Review } from '../../../shared/contract/review.ts';
import type { Box, Flag } from '../../../shared/contract/values.ts';
import { same, withoutBlanks } from '../model/fields.ts';
import { type Slot, slotsOf } from '../panel/slots.ts';

/** One field of the file under review. */
export interface Entry extends Slot {
  /** What it is read as, such as `invoice.total`. A required field may have none. */
  name: string | undefined;
  /** The suggestion's value, or else the file's. */
  value: unknown;
  box: Box | undefined;
  suggestion: Suggestion | undefined;
  flags: Flag[];
}

/** What the person has put into a field, and where they took it from. */
export type Corrections = Record<string, { value: unknown; box?: Box }>;

/** Doubtful values come first, then sure ones, then empty fields. Tables are long, and come last among their kind. */
function rankOf({ suggestion, flags, value, required, field, mode }: Entry): number {
  const isDoubtful = suggestion !== undefined || flags.length > 0 || (required && value === undefined);
  const rank = mode !== 'set' ? 3 : isDoubtful ? 0 : value === undefined ? 2 : 1;
  return rank + (field.type === 'record' ? 0.5 : 0);
}

export function entriesFor(
  { file, extract, suggestions }: Review,
  schema: FileSchema,
  fields: ReadonlyMap<string, FieldDefinition>,
): Entry[] {
  return slotsOf(file, schema, fields)
    .filter(({ field, required }) => Object.hasOwn(extract, field.key) || required)
    .map((slot): Entry => {
      const { key } = slot.field;
      const suggestion = slot.mode === 'set' ? suggestions.find(({ field }) => field === key) : undefined;
      return {
        ...slot,
        name: extract[key],
        value: suggestion ? suggestion.value : file.fields[key],
        box: (suggestion ?? file.origins[key])?.box,
        suggestion,
        flags: file.flags.filter(
          ({ field, code }) => field === key && code !== 'suggested' && code !== 'required_missing',
        ),
      };
    })
    .sort((one, other) => rankOf(one) - rankOf(other));
}

/** A suggestion that is left as it is needs no change: confirming accepts it. */
export function changesIn(
  entries: Entry[],
  corrections: Corrections,
): { set: Record<string, unknown>; clear: string[] } {
  const changed = entries
    .filter(({ field }) => Object.hasOwn(corrections, field.key))
    .map(({ field: { key }, value }) => ({
      key,
      before: value,
      value: withoutBlanks(corrections[key]?.value),
    }))
    .filter(({ before, value }) => !same(before, value));
  return {
    set: Object.fromEntries(changed.flatMap(({ key, value }) => (value === undefined ? [] : [[key, value]]))),
    clear: changed.flatMap(({ key, value }) => (value === undefined ? [key] : [])),
  };
}
