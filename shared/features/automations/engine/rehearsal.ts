import type { Effect } from '../../../contract/runs.ts';
import { decide } from '../../../core/files/hooks.ts';
import type { Services } from '../../../core/services.ts';
import { viewerOf } from '../../../model/access/viewer.ts';
import type { Author, FileState } from '../../../model/files/record.ts';
import { mapValues, own } from '../../../util/collections.ts';
import { notFound } from '../../../util/errors.ts';
import { SECOND } from '../../../util/time.ts';
import { failure } from '../faults.ts';
import { ended, isOver, type StoredRun } from '../runs/run.ts';
import type { Action, ChangesFor, Stage } from '../runs/stage.ts';
import { advance, numberOf } from './advance.ts';

/** A search that starts cold is not the rule's doing. With this, a write still ends within the API's time. */
const MAX_EXCUSED_MS = 15 * SECOND;

/** A stage on which files change only in memory, and nothing else happens at all. */
export class Rehearsal implements Stage {
  readonly kind: 'dry' | 'blocking';
  readonly #excusedMs: () => number;
  readonly effects: Effect[] = [];
  /** The images that new signatures refer to. */
  readonly images = new Map<string, string>();
  readonly #services: Services;
  readonly #files = new Map<string, FileState>();
  readonly #deadline: number;
  #step = '';

  constructor(services: Services, kind: 'dry' | 'blocking', deadline: number, file?: FileState) {
    this.#services = services;
    this.kind = kind;
    this.#deadline = deadline;
    this.#excusedMs = services.functions.waiting.lap(kind === 'blocking' ? MAX_EXCUSED_MS : 0);
    if (file) this.#files.set(file.id, file);
  }

  get deadline(): number {
    return this.#deadline + this.#excusedMs();
  }

  async play(first: StoredRun): Promise<StoredRun> {
    let run = first;
    while (!isOver(run)) {
      if (!run.caller) this.#step = numberOf(run.at);
      run = await advance(this.#services, this, run);
      if (run.status !== 'failed' && Date.now() >= this.deadline)
        return ended(run, 'failed', 'It timed out.');
    }
    return run;
  }

  async readFile(id: string): Promise<FileState | undefined> {
    return this.#files.get(id) ?? this.#services.files.get(id);
  }

  async changeFields(id: string, author: Author, changesFor: ChangesFor): Promise<FileState> {
    if (this.kind === 'blocking' && !this.#files.has(id))
      throw failure('blocking', 'A blocking automation can change only the file that is being written.');
    const viewer = viewerOf(await this.#services.config.current(), author.caller);
    const before = await this.readFile(id);
    if (!before || before.deletedAt) throw notFound('such file');
    viewer.require('write', before);
    const changes = await changesFor(before);
    // A file that is about to be uploaded has version 0, and its defaults already.
    const existing = { ...before, version: Math.max(1, before.version) };
    const { file, change, images } = await decide({
      services: this.#services,
      viewer,
      author,
      before: existing,
      plan: { changes },
    });
    if (!change) return before;
    this.#files.set(id, file);
    for (const [hash, image] of images) this.images.set(hash, image);
    const changed = mapValues(change.previous, (from, key) => ({ from, to: own(file.fields, key) ?? null }));
    this.#note({ action: 'setFields', file: id, path: file.path, changes: changed });
    return file;
  }

  async perform<T>(action: Action, act: () => Promise<T>, pretended: T): Promise<T> {
    if (this.kind === 'dry') {
      this.#note(action);
      return pretended;
    }
    if (action.action === 'fetch') return act();
    throw failure('blocking', `A blocking automation cannot ${action.action} anything.`);
  }

  async call(runs: StoredRun[]): Promise<StoredRun[]> {
    const played: StoredRun[] = [];
    for (const run of runs) played.push(await this.play(run));
    return played;
  }

  async checkpoint(): Promise<void> {}

  #note(action: Action): void {
    this.effects.push({ step: this.#step, ...action });
  }
}
