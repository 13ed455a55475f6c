import { historyEntry, historyOf, type StoredHistory } from '../../../core/files/history.ts';
import type { Services } from '../../../core/services.ts';
import { eventFile } from '../../../model/files/event.ts';
import type { FileRecord, FileState } from '../../../model/files/record.ts';
import { sortable } from '../../../util/text.ts';
import type { RunEvent } from '../runs/run.ts';
import { withChangesUndone } from '../triggers/condition.ts';

export const VERSIONS_LOOKED_AT = 1000;

/** The events that can be told from a file's history. */
export const RECORDED =
  /^(file\.(uploaded|indexed|copied|moved|fields_changed)|folder\.(created|moved|fields_changed))$/;

const BRINGS_CONTENT = ['file.uploaded', 'file.copied'];

function eventOf({ event, at, changes, from, version }: StoredHistory, file: FileState): RunEvent {
  return { id: `${version}`, type: event, at, user: null, causes: [], changes, from, file: eventFile(file) };
}

/** The events that a file has had, newest first, each with the file as it left it. */
export async function pastEventsOf(services: Services, record: FileRecord): Promise<RunEvent[]> {
  const range = { before: sortable(record.version), descending: true, limit: VERSIONS_LOOKED_AT };
  const earlier = await services.state.query(historyOf(record.id), range);
  const events: RunEvent[] = [];
  let file: FileState = record;
  let isIndexed = false;
  for (const { value: entry } of [historyEntry(record), ...earlier]) {
    const event = eventOf(entry, file);
    // History has no entry for file.indexed. It follows extraction's write, or the content if there is none.
    const bringsContent = BRINGS_CONTENT.includes(entry.event);
    const isExtracted = entry.source === 'extraction';
    if (isExtracted || (bringsContent && !isIndexed))
      events.push({ ...event, type: 'file.indexed', changes: {}, from: undefined });
    isIndexed = isExtracted || (isIndexed && !bringsContent);
    if (!entry.decision) events.push(event);

    const place = entry.event.endsWith('.moved') ? entry.from : undefined;
    file = { ...withChangesUndone(file, entry.changes), ...place };
  }
  return events;
}
