import { distance } from 'fastest-levenshtein';

const MAX_QUOTED = 60;

/** A user's input as it appears in a message: quoted, and cut short. */
export function quote(value: unknown): string {
  const text = JSON.stringify(value) ?? 'nothing';
  return text.length > MAX_QUOTED ? `${text.slice(0, MAX_QUOTED).toWellFormed()}…` : text;
}

export function listSome(names: readonly string[], most = 10): string {
  const shown = names.slice(0, most).join(', ');
  return names.length > most ? `${shown} and ${names.length - most} more` : shown;
}

/** A sentence that suggests the nearest name, or nothing if none is near. */
export function suggest(name: string, candidates: Iterable<string>): string {
  const wanted = name.slice(0, 100).toLowerCase();
  let best: string | undefined;
  let least = Math.max(2, Math.floor(wanted.length / 3)) + 1;
  for (const candidate of candidates) {
    const edits = distance(wanted, candidate.toLowerCase());
    if (edits < least) [best, least] = [candidate, edits];
  }
  return best === undefined ? '' : ` Did you mean ${quote(best)}?`;
}

/** Orders by code point, as S3, DynamoDB and DuckDB do. JavaScript's `<` orders by UTF-16 unit. */
export function compareText(left: string, right: string): number {
  return Buffer.compare(Buffer.from(left), Buffer.from(right));
}

export function countCharacters(text: string): number {
  let count = 0;
  for (const _character of text) count++;
  return count;
}

/** A number that sorts rightly as text. */
export function sortable(number: number): string {
  return String(number).padStart(15, '0');
}
