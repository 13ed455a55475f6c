import { createWriteStream } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { feedHead, readFeed } from '../../../core/relay/feed.ts';
import type { Services } from '../../../core/services.ts';
import type { Snapshot } from '../snapshots.ts';
import { Database } from './database.ts';
import { FileIndex } from './file-index.ts';

const ENTRIES_AT_ONCE = 100;

/** An index that starts from a snapshot and follows the change feed. */
export class Replica {
  readonly index: FileIndex;
  /** The number of the last feed entry that the index holds. */
  position: number;
  readonly #services: Services;

  private constructor(services: Services, index: FileIndex, position: number) {
    this.#services = services;
    this.index = index;
    this.position = position;
  }

  static async load(
    services: Services,
    snapshot: Partial<Pick<Snapshot, 'key' | 'covers'>> = {},
  ): Promise<Replica> {
    const database = await Database.open(services.environment);
    try {
      const file = snapshot.key && join(database.folder, 'snapshot.parquet');
      if (snapshot.key && file)
        await pipeline(await services.data.stream(snapshot.key), createWriteStream(file));
      const index = await FileIndex.create(database, file);
      if (file) await rm(file);
      return new Replica(services, index, snapshot.covers ?? 0);
    } catch (error) {
      await database.close();
      throw error;
    }
  }

  async isBehind(): Promise<boolean> {
    return (await feedHead(this.#services)) !== this.position;
  }

  /** Applies what the feed has gained. Answers whether search was rebuilt meanwhile, and throws at a gap. */
  async catchUp(): Promise<{ rebuilt: boolean }> {
    let rebuilt = false;
    for (let full = true; full; ) {
      const entries = await readFeed(this.#services, this.position, ENTRIES_AT_ONCE);
      const changes = entries.flatMap((entry) => entry.changes);
      await this.index.upsert(changes.map(({ change: _change, ...file }) => file));
      this.position += entries.length;
      rebuilt ||= entries.some(({ reload }) => reload);
      full = entries.length === ENTRIES_AT_ONCE;
    }
    return { rebuilt };
  }

  close(): Promise<void> {
    return this.index.database.close();
  }
}
