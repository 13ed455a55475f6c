import { rm } from 'node:fs/promises';
import { feedHead, readFeed } from '../../../core/relay/feed.ts';
import type { Services } from '../../../core/services.ts';
import { FOLDING, readyPartOf, type Snapshot } from '../snapshots.ts';
import { readNewWords } from '../word-index.ts';
import { Database } from './database.ts';
import { FileIndex } from './file-index.ts';
import { parquetSql, refoldedSql } from './row-files.ts';
import { fetchPacked, fetchWhole } from './stored-files.ts';
import type { WordSources } from './text-search.ts';

async function openIndex(services: Services, database: Database, snapshot?: Snapshot): Promise<FileIndex> {
  const ready = readyPartOf(snapshot);
  const known = new Set(ready?.segments);
  const readNew: WordSources['readNew'] = (take) => readNewWords(services, known, take);
  if (ready) {
    const [files, words] = [database.scratchFile('duckdb'), database.scratchFile('duckdb')];
    const fetchReady = (): Promise<string> => fetchPacked(services, ready.words, words).then(() => words);
    await fetchPacked(services, ready.files, files);
    return FileIndex.ready(database, files, { fetchReady, readNew });
  }
  const index = await FileIndex.empty(database, { readNew });
  if (!snapshot) return index;
  // After an upgrade, until the next fold.
  const file = database.scratchFile('parquet');
  await fetchWhole(services, snapshot.key, file);
  await index.recent.load(
    snapshot.folding === FOLDING ? parquetSql(file) : await refoldedSql(database, file),
  );
  await rm(file);
  return index;
}

/** An index that starts from a snapshot and follows the change feed. */
export class Replica {
  readonly index: FileIndex;
  readonly snapshot: Snapshot | undefined;
  /** The number of the last feed entry that the index holds. */
  position: number;
  readonly #services: Services;

  private constructor(services: Services, index: FileIndex, snapshot: Snapshot | undefined) {
    this.#services = services;
    this.index = index;
    this.snapshot = snapshot;
    this.position = snapshot?.covers ?? 0;
  }

  static async load(services: Services, snapshot: Snapshot | undefined): Promise<Replica> {
    const database = await Database.open(services.environment, 'searching');
    try {
      return new Replica(services, await openIndex(services, database, snapshot), snapshot);
    } catch (error) {
      await database.close();
      throw error;
    }
  }

  async isBehind(): Promise<boolean> {
    return (await feedHead(this.#services)) !== this.position;
  }

  /** Applies up to so many entries of the feed, and throws at a gap. `rebuilt` says that search was rebuilt. */
  async advance(limit: number): Promise<{ more: boolean; rebuilt: boolean }> {
    const entries = await readFeed(this.#services, this.position, limit);
    const changes = entries.flatMap((entry) => entry.changes);
    await this.index.upsert(changes.map(({ change: _change, ...file }) => file));
    this.position += entries.length;
    return { more: entries.length === limit, rebuilt: entries.some(({ reload }) => reload) };
  }

  close(): Promise<void> {
    return this.index.database.close();
  }
}
