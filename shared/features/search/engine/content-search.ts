import { rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Services } from '../../../core/services.ts';
import { AGAIN, mapConcurrently, memoize, retrying } from '../../../util/concurrency.ts';
import { randomId } from '../../../util/ids.ts';
import { fetchSegment, type Segment, segmentsKey, waitingWords, wordsIn } from '../word-index.ts';
import type { Database } from './database.ts';

const SHAPE = "{ id: 'VARCHAR', version: 'INTEGER', words: 'VARCHAR' }";
const WAITING = 'waiting';

/** The segments that each database holds already. */
const loadedInto = memoize((_database: Database) => new Set<string>());

/** Replaces the entries of the same files, unless those are newer. A later source wins a tie. */
async function insert(database: Database, files: string[]): Promise<void> {
  const list = files.map((file) => `'${file.replaceAll("'", "''")}'`).join(', ');
  await database.run(`
    CREATE OR REPLACE TEMP TABLE incoming_words AS
      SELECT * FROM read_json([${list}], format = 'newline_delimited', columns = ${SHAPE}, filename = true);
    CREATE OR REPLACE TEMP TABLE newest_words AS
      SELECT rowid AS row, id, version FROM incoming_words
      QUALIFY row_number() OVER (PARTITION BY id ORDER BY version DESC, filename DESC) = 1;
    DELETE FROM contents USING newest_words AS newest WHERE contents.id = newest.id AND contents.version <= newest.version;
    INSERT INTO contents SELECT id, version, words FROM incoming_words
      WHERE rowid IN (SELECT row FROM newest_words ANTI JOIN contents USING (id));
    DROP TABLE incoming_words`);
}

/**
 * Brings the table `contents` up to date. Nothing is fetched until a search asks for content, and after
 * that only what is new.
 */
export async function loadContents(services: Services, database: Database): Promise<void> {
  const loaded = loadedInto(database);
  await database.run('CREATE TABLE IF NOT EXISTS contents (id VARCHAR, version INTEGER, words VARCHAR)');
  await retrying('the index of words', async () => {
    // In this order, whatever is being packed meanwhile is seen at least once.
    const waiting = (await services.state.query(waitingWords)).filter(
      ({ revision }) => !loaded.has(revision),
    );
    const listed = (await services.state.get(segmentsKey))?.value ?? [];
    const lacking = listed.filter(({ key }) => !loaded.has(key));

    const prefix = join(database.folder, `words-${randomId()}-`);
    const files: string[] = [];
    const save = async (name: string, content: Buffer | string): Promise<void> => {
      files.push(`${prefix}${name}`);
      await writeFile(`${prefix}${name}`, content);
    };
    const download = async (segment: Segment, index: number): Promise<boolean> => {
      const content = await fetchSegment(services, segment);
      if (content) await save(`${String(index).padStart(6, '0')}.ndjson.gz`, content);
      return content !== undefined;
    };
    try {
      if ((await mapConcurrently(lacking, 8, download)).includes(false)) return AGAIN;
      if (waiting.length > 0)
        await save(WAITING, waiting.map(({ value }) => JSON.stringify(value)).join('\n'));
      if (files.length > 0) await insert(database, files);
    } finally {
      await Promise.all(files.map((file) => rm(file, { force: true })));
    }
    for (const name of [...lacking.map(({ key }) => key), ...waiting.map(({ revision }) => revision)])
      loaded.add(name);
    return undefined;
  });
}

/** SQL for the files whose text has all the words. Unless they must be `whole`, the last may be a beginning. */
export function contentSql({ text, whole }: { text: string; whole: boolean }): string {
  const words = wordsIn(text);
  // Folding leaves only letters, digits and symbols, so no word holds a quote.
  const tests = words.map(
    (word, at) => `contains(words, ' ${word}${whole || at < words.length - 1 ? ' ' : ''}')`,
  );
  return tests.length > 0 ? `(id IN (SELECT id FROM contents WHERE ${tests.join(' AND ')}))` : 'false';
}
