import { partition, type StateKey, singleItem } from '../../aws/keys.ts';
import type { Suggestion } from '../../contract/extraction.ts';
import type { Services } from '../../core/services.ts';
import type { Facts } from '../../model/files/record.ts';
import { sameValue } from '../../model/values/value.ts';
import { derivedId } from '../../util/ids.ts';

/** What extraction remembers about a file. */
export interface Notes {
  /** Of the latest reading. Only those whose field is flagged on the file are still open. */
  suggestions: Suggestion[];
  /** The value that extraction last gave each field, by `valueId`. If it is gone, somebody cleared it. */
  given: Record<string, string>;
  /** The values that people rejected, by `valueId`. */
  rejected: string[];
  /** The content that a person has confirmed in a review. */
  confirmed?: { content: string; at: string };
  /** When an admin deleted what this file had taught. */
  forgottenAt?: string;
  /** A hash of its seller and number, by which it is listed among invoices. */
  identity?: string;
}

export const NO_NOTES: Notes = { suggestions: [], given: {}, rejected: [] };

/** The ids of the files that may have a doubt: a suggestion, or another flag of extraction. */
export const suggestedFiles = partition<true>('suggested');

/** The ids of the documents that were read for their values, and may not be confirmed yet. */
export const unconfirmedFiles = partition<true>('unconfirmed');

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

export async function notesOn(services: Services, file: string): Promise<Notes> {
  return (await services.state.get(notesKey(file)))?.value ?? NO_NOTES;
}

export async function changeNotes(
  services: Services,
  file: string,
  change: (notes: Notes) => Notes,
): Promise<void> {
  await services.state.update(notesKey(file), (notes = NO_NOTES) => {
    const next = change(notes);
    return sameValue(next, notes) ? undefined : next;
  });
}
