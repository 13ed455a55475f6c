import { partition, type StateKey, singleItem } from '../../aws/keys.ts';
import type { Suggestion } from '../../contract/extraction.ts';
import type { Facts } from '../../model/files/record.ts';
import { derivedId } from '../../util/ids.ts';

/** What extraction remembers about a file. */
export interface Notes {
  /** Of the latest reading. Only those whose field is flagged on the file are still open. */
  suggestions: Suggestion[];
  /** The value that extraction last gave each field, by `valueId`. If it is gone, somebody cleared it. */
  given: Record<string, string>;
  /** The values that people rejected, by `valueId`. */
  rejected: string[];
}

export const NO_NOTES: Notes = { suggestions: [], given: {}, rejected: [] };

/** The ids of the files that may have suggestions. */
export const suggestedFiles = partition<true>('suggested');

export function notesKey(file: string): StateKey<Notes> {
  return singleItem('extraction', file);
}

export function valueId(field: string, value: unknown): string {
  return derivedId(field, JSON.stringify(value));
}

/** Tells one content of a file from the next. */
export function contentId({ etag, size }: Facts): string {
  return `${etag}:${size}`;
}
