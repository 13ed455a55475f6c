import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import { readSecret } from '../../../aws/secrets.ts';
import { readFeed } from '../../../core/relay/feed.ts';
import type { Services } from '../../../core/services.ts';
import type { ClickHouseCopy } from '../engines.ts';
import { readNewWords } from '../word-index.ts';
import { Connection } from './connection.ts';
import { Tables } from './tables.ts';

const ENTRIES_AT_ONCE = 50;

/** Noting the position costs an insert, and repeating a few entries does no harm. */
const NOTE_EVERY_ENTRIES = 20;

export async function tablesOf(
  services: Services,
  copy: ClickHouseCopy,
  timeoutSeconds: number,
): Promise<Tables> {
  const password = copy.password === undefined ? '' : await readSecret(services, copy.password);
  return new Tables(new Connection(copy, password, timeoutSeconds), copy.prefix);
}

/** Carries the feed and the words of documents into a copy. Any number may do so at once. */
export class Follower {
  /** The number of the last feed entry that the copy has. */
  position = 0;
  readonly #services: Services;
  readonly #tables: Tables;
  #noted = 0;
  #segments: Set<string> | undefined;

  constructor(services: Services, tables: Tables) {
    this.#services = services;
    this.#tables = tables;
  }

  /** Learns how far others have come. */
  async refresh(): Promise<void> {
    this.#noted = await this.#tables.position();
    this.position = Math.max(this.position, this.#noted);
    this.#segments = undefined;
  }

  /** Returns whether it has reached the end of the feed by the deadline. */
  async catchUp(deadline: number): Promise<boolean> {
    do {
      const entries = await readFeed(this.#services, this.position, ENTRIES_AT_ONCE);
      await this.#tables.upsert(
        entries.flatMap(({ changes }) => changes).map(({ change: _change, ...file }) => file),
      );
      this.position += entries.length;
      if (this.position - this.#noted >= NOTE_EVERY_ENTRIES) await this.notePosition();
      if (entries.length < ENTRIES_AT_ONCE) return true;
    } while (Date.now() < deadline);
    return false;
  }

  async notePosition(): Promise<void> {
    if (this.position > this.#noted) await this.#tables.notePosition(this.position);
    this.#noted = this.position;
  }

  async updateTexts(): Promise<void> {
    this.#segments ??= new Set(await this.#tables.segments());
    await readNewWords(this.#services, this.#segments, async (words, keys) => {
      const texts = await Promise.all(words.map((packed) => promisify(gunzip)(packed)));
      await this.#tables.connection.insert(this.#tables.texts, texts.join('\n'));
      await this.#tables.noteSegments(keys);
    });
  }
}
