import { hasStatus, messageOf } from '../api/client.ts';
import { refresh } from '../api/queries.ts';
import type { Place } from '../api/workspace.ts';
import { noteWritten } from '../browse/queries.ts';
import { createStore } from '../ui/store.ts';
import { send } from './transfer.ts';

const FILES_AT_ONCE = 3;
const MOST_NUMBERS = 100;

/** By then, extraction has usually read a document's values. */
const READ_WITHIN_MS = 4500;

export interface Upload extends Place {
  id: number;
  content: Blob;
  /** `taken`: a file is at the path already, and is replaced only if the user says so. */
  state: 'waiting' | 'sending' | 'done' | 'taken' | 'failed';
  overwrite: boolean;
  /** To keep both: the path that was taken, and the number that this upload tries after its name. */
  beside?: { path: string; number: number };
  sentBytes: number;
  error?: string;
  /** The id of the file, once it is there. */
  file?: string;
  stopper: AbortController;
}

/** A file to upload, with its path below the folder that receives it. */
export interface Arrival {
  path: string;
  content: Blob;
}

export const uploads = createStore<Upload[]>([]);
let lastId = 0;

export function isActive({ state }: Upload): boolean {
  return state === 'waiting' || state === 'sending';
}

function update(id: number, changes: Partial<Upload>): void {
  uploads.set(uploads.get().map((upload) => (upload.id === id ? { ...upload, ...changes } : upload)));
}

async function run(upload: Upload): Promise<void> {
  const { id, stopper } = upload;
  update(id, { state: 'sending' });
  try {
    const file = await send({
      ...upload,
      signal: stopper.signal,
      onProgress: (sentBytes) => update(id, { sentBytes }),
    });
    noteWritten(file.id);
    update(id, { state: 'done', sentBytes: file.size, file: file.id });
  } catch (error) {
    const isTaken = hasStatus(error, 409) && !upload.overwrite;
    if (isTaken && upload.beside && upload.beside.number < MOST_NUMBERS) keepBoth(upload);
    else update(id, { state: isTaken ? 'taken' : 'failed', error: messageOf(error) });
  }
  startWaiting();
  if (uploads.get().some(isActive)) return;
  void refresh('files', 'requests');
  setTimeout(() => refresh('files'), READ_WITHIN_MS);
}

function startWaiting(): void {
  const inState = (wanted: Upload['state']): Upload[] =>
    uploads.get().filter(({ state }) => state === wanted);
  for (const upload of inState('waiting').slice(0, Math.max(0, FILES_AT_ONCE - inState('sending').length)))
    void run(upload);
}

export function startUploads(folder: Place, arrivals: Arrival[]): void {
  const added = arrivals.map(
    ({ path, content }): Upload => ({
      id: ++lastId,
      share: folder.share,
      path: folder.path + path,
      content,
      state: 'waiting',
      overwrite: false,
      sentBytes: 0,
      stopper: new AbortController(),
    }),
  );
  uploads.set([...uploads.get(), ...added]);
  startWaiting();
}

export function tryAgain({ id, state, overwrite }: Upload): void {
  update(id, { state: 'waiting', overwrite: overwrite || state === 'taken', sentBytes: 0, error: undefined });
  startWaiting();
}

/** Uploads under the next name of the form `report (2).pdf`, until one is free. */
export function keepBoth({ id, path, beside = { path, number: 1 } }: Upload): void {
  const number = beside.number + 1;
  const numbered = beside.path.replace(/(?<=[^/])(\.[^./]+)?$/, (extension) => ` (${number})${extension}`);
  update(id, {
    state: 'waiting',
    path: numbered,
    beside: { ...beside, number },
    sentBytes: 0,
    error: undefined,
  });
  startWaiting();
}

export function dismiss(dismissed: Upload[]): void {
  const ids = new Set(dismissed.map(({ id }) => id));
  uploads.set(uploads.get().filter(({ id }) => !ids.has(id)));
  for (const { stopper } of dismissed) stopper.abort();
}
