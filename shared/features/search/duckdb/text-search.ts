import { rm, writeFile } from 'node:fs/promises';
import type { HasWords, InContent } from '../../../model/filter/condition.ts';
import { asTestOfLines, asTestOfWords } from '../../../model/filter/word-patterns.ts';
import { lazy } from '../../../util/concurrency.ts';
import { testSql } from '../engine/sql.ts';
import type { NewWords } from '../word-index.ts';
import type { Database } from './database.ts';
import { duckDbDialect } from './dialect.ts';
import { newestWordsSql } from './ready-words.ts';
import type { RecentRows } from './recent-rows.ts';
import { Slots } from './slots.ts';
import { WordSearch } from './word-search.ts';

/** Where words come from. Nothing is fetched until a search needs it. */
export interface WordSources {
  /** Puts the snapshot's database of words on the disk, and returns the file's name. */
  fetchReady?(): Promise<string>;
  /** Hands over the words of documents that neither that database nor an earlier call had. */
  readNew(take: (words: NewWords) => Promise<void>): Promise<void>;
}

/** Finds words in the snapshot by its index, and in what came later by reading through it. */
export class TextSearch {
  readonly #database: Database;
  readonly #recent: RecentRows;
  readonly #sources: WordSources;
  readonly #ready = lazy(() => this.#openReady());
  /** Brings the table `contents` up to date, once for each question. */
  #refreshing: Promise<void> | undefined;
  /** The slot of each file in `contents`, once search knows the file. */
  readonly #documents = new Map<string, number | undefined>();
  /** The files whose text in the snapshot is out of date. */
  #reread = new Slots();
  #placedAtRows = -1;

  constructor(database: Database, recent: RecentRows, sources: WordSources) {
    this.#database = database;
    this.#recent = recent;
    this.#sources = sources;
  }

  /** The next question about documents looks for new ones first. */
  expire(): void {
    this.#refreshing = undefined;
  }

  async slotsOf(leaf: HasWords | InContent): Promise<Slots> {
    const ready = await this.#ready();
    const [before = new Slots(), since] = await Promise.all([
      ready?.slotsOf(leaf),
      leaf.op === 'hasWords' ? this.#inRecentRows(leaf) : this.#inRecentTexts(leaf),
    ]);
    return before.without(leaf.op === 'hasWords' ? this.#recent.replaced : this.#reread).or(since);
  }

  async #inRecentRows(leaf: HasWords): Promise<Slots> {
    if (this.#recent.count === 0) return new Slots();
    const where = testSql(duckDbDialect, asTestOfLines(leaf).test, 'words');
    return Slots.of((await this.#database.tuples<[number]>(`SELECT slot FROM recent WHERE ${where}`)).flat());
  }

  async #inRecentTexts({ word }: InContent): Promise<Slots> {
    this.#refreshing ??= this.#refresh();
    await this.#refreshing;
    if (this.#documents.size === 0) return new Slots();
    const where = testSql(duckDbDialect, asTestOfWords(word), 'words');
    const found = await this.#database.tuples<[string]>(`SELECT id FROM contents WHERE ${where}`);
    return Slots.of(found.flatMap(([id]) => this.#documents.get(id) ?? []));
  }

  async #openReady(): Promise<WordSearch | undefined> {
    await this.#database.run('CREATE TABLE contents (id VARCHAR, version INTEGER, words VARCHAR)');
    if (!this.#sources.fetchReady) return undefined;
    await this.#database.attach(await this.#sources.fetchReady(), 'words');
    await this.#database.run('INSERT INTO contents FROM words.strays');
    return new WordSearch(this.#database, this.#recent.readyRows);
  }

  async #refresh(): Promise<void> {
    await this.#sources.readNew(async (words) => {
      await this.#insert(words);
      this.#placedAtRows = -1;
    });
    if (this.#placedAtRows === this.#recent.rows) return;
    const ids = (await this.#database.tuples<[string]>('SELECT id FROM contents')).flat();
    const unplaced = ids.filter((id) => this.#documents.get(id) === undefined);
    const places = await this.#recent.placesOf(unplaced);
    for (const id of unplaced) this.#documents.set(id, places.get(id)?.slot);
    this.#reread = Slots.of([...this.#documents.values()].filter((slot) => slot !== undefined));
    this.#placedAtRows = this.#recent.rows;
  }

  /** Replaces the entries of the same files, unless those are newer. */
  async #insert(words: NewWords): Promise<void> {
    const files = words.map(() => this.#database.scratchFile('ndjson.gz'));
    await Promise.all(files.map((file, at) => writeFile(file, words[at] ?? '')));
    const dropOutdated = `
      DELETE FROM incoming_words AS incoming USING words.documents AS ready
        WHERE incoming.id = ready.id AND incoming.version < ready.version;`;
    await this.#database.run(`
      ${newestWordsSql(files)};
      ${this.#sources.fetchReady ? dropOutdated : ''}
      DELETE FROM contents USING incoming_words AS incoming
        WHERE contents.id = incoming.id AND contents.version <= incoming.version;
      INSERT INTO contents SELECT id, version, words FROM incoming_words ANTI JOIN contents USING (id);
      DROP TABLE incoming_words`);
    await Promise.all(files.map((file) => rm(file)));
  }
}
