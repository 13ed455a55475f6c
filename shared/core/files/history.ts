import * as z from 'zod';
import { type Partition, partition } from '../../aws/keys.ts';
import type { StateEntry } from '../../aws/state-table.ts';
import type { FieldDefinition } from '../../contract/fields.ts';
import type { HistoryEntry } from '../../contract/files.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import { presentValue } from '../../model/field-types/field-values.ts';
import { type Place, placeOf } from '../../model/files/paths.ts';
import {
  attributeName,
  type Change,
  changesIn,
  type FileRecord,
  type ValueChange,
} from '../../model/files/record.ts';
import { liveSchema } from '../../model/schema/catalog.ts';
import type { Value } from '../../model/values/value.ts';
import { own } from '../../util/collections.ts';
import { lazy } from '../../util/concurrency.ts';
import { notFound } from '../../util/errors.ts';
import { decodeCursor, type Page, type PageRequest, toPage } from '../../util/pages.ts';
import { sortable } from '../../util/text.ts';
import type { Services } from '../services.ts';
import { adoptionsIn, changesAttributes, NONE_ADOPTED, type WasAdopted, withoutAdopted } from './adopted.ts';

export interface StoredHistory extends Pick<Change, 'at' | 'event' | 'source' | 'by' | 'decision'> {
  version: number;
  changes: Record<string, ValueChange>;
  /** Where a move or a copy came from. It is never shown, since that place may be closed to the reader. */
  from?: Place;
}

export function historyOf(file: string): Partition<StoredHistory> {
  return partition('history', file);
}

export function historyEntry(record: FileRecord): StateEntry<StoredHistory> {
  const { at, event, source, by, decision, details } = record.change;
  const from = details?.from ? placeOf(details.from as Place) : undefined;
  const value = {
    version: record.version,
    at,
    event,
    source,
    by,
    changes: changesIn(record),
    decision,
    from,
  };
  return { key: historyOf(record.id).key(sortable(record.version)), value };
}

/** How many entries are read at once, when the first round has met changes that the viewer cannot see. */
const LATER_ROUND = 2000;

export async function readAdoptions(
  services: Services,
  viewer: Viewer,
  record: FileRecord,
): Promise<WasAdopted> {
  if (viewer.admin) return NONE_ADOPTED;
  const stored = await services.state.query(historyOf(record.id), { before: sortable(record.version) });
  return adoptionsIn(
    viewer,
    [...stored, historyEntry(record)].map(({ value }) => value),
  );
}

/** A deleted file's history can be read for as long as its tombstone is kept. */
export async function readHistory(
  services: Services,
  viewer: Viewer,
  id: string,
  { limit, cursor }: PageRequest,
): Promise<Page<HistoryEntry>> {
  const record = await services.files.get(id);
  if (!record) throw notFound('such file');
  viewer.require('read', record);

  let before = decodeCursor(cursor, z.int().min(1));
  let stored: StoredHistory[] = [];
  if (before === undefined) {
    // The file carries its latest change, so a caller sees their own write before the relay has.
    stored = [historyEntry(record).value];
    before = record.version;
  }
  const adoptions = lazy(() => readAdoptions(services, viewer, record));
  const present = async (entries: StoredHistory[]): Promise<HistoryEntry[]> => {
    const wasAdopted = entries.some(({ changes }) => changesAttributes(changes))
      ? await adoptions()
      : NONE_ADOPTED;
    return entries.flatMap((entry) =>
      presentEntry(services, viewer, {
        ...entry,
        changes: withoutAdopted(entry.changes, entry.version, wasAdopted),
      }),
    );
  };

  const found = await present(stored);
  for (let size = limit + 1; found.length <= limit && before > 1; size = Math.max(size, LATER_ROUND)) {
    const range = { before: sortable(before), descending: true, limit: size };
    stored = (await services.state.query(historyOf(id), range)).map(({ value }) => value);
    found.push(...(await present(stored)));
    before = stored.length === size ? (stored.at(-1)?.version ?? 0) : 0;
  }
  return toPage(found, limit, ({ version }) => version);
}

/** A change of hidden fields alone is left out whole. */
function presentEntry(
  services: Services,
  viewer: Viewer,
  { from: _from, ...entry }: StoredHistory,
): HistoryEntry[] {
  const changes = presentChanges(viewer, entry, services.environment.url);
  const isEmpty = entry.event.endsWith('.fields_changed') && Object.keys(changes).length === 0;
  return isEmpty ? [] : [{ ...entry, changes }];
}

/** The changes that a viewer may see. A deleted field's permissions still decide that. */
export function presentChanges(
  viewer: Viewer,
  { at, changes }: Pick<StoredHistory, 'at' | 'changes'>,
  url: string,
): Record<string, ValueChange> {
  const { deletedFields, purgedAt } = viewer.config.get(liveSchema);
  const fieldFor = (key: string): FieldDefinition | undefined =>
    viewer.fields.get(key) ?? deletedFields.find((field) => field.key === key && viewer.may('show', field));

  const visible = Object.entries(changes).flatMap(([key, change]) => {
    if (attributeName(key) !== undefined) return [[key, change]];
    const field = fieldFor(key);
    if (!field || at <= (own(purgedAt, key) ?? '')) return [];
    const shown = (value: Value | null): Value | null =>
      value === null ? null : presentValue(field, value, url);
    return [[key, { from: shown(change.from), to: shown(change.to) }]];
  });
  return Object.fromEntries(visible);
}
