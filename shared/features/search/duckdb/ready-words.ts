/** The database that says which files have each word. A search function fetches it when text is first asked for. */

import type { Database } from './database.ts';
import { jsonLinesSql, parquetSql } from './row-files.ts';

/** The newest entry of each file, from files of `FileWords`. A later line wins a tie. */
export function newestWordsSql(files: string[]): string {
  const entries = jsonLinesSql(files, { id: 'VARCHAR', version: 'INTEGER', words: 'VARCHAR' }, 1 << 21);
  return `
    CREATE OR REPLACE TABLE incoming_words AS FROM ${entries} WITH ORDINALITY;
    DELETE FROM incoming_words WHERE ordinality IN (
      SELECT ordinality FROM incoming_words
      QUALIFY row_number() OVER (PARTITION BY id ORDER BY version DESC, ordinality DESC) > 1)`;
}

/** `terms` numbers the distinct words in their order, and `uses` has a row for each time that one occurs. */
function indexSql(prefix: string, occurrences: string, key: string, kept: string): string {
  return `
    CREATE TABLE written.${prefix}terms AS
      SELECT (row_number() OVER (ORDER BY ${key}))::INTEGER AS term, ${key}, count(*)::INTEGER AS uses
      FROM (${occurrences}) GROUP BY ${key} ORDER BY term;
    CREATE TABLE written.${prefix}uses AS
      SELECT term, ${kept} FROM (${occurrences}) JOIN written.${prefix}terms USING (${key}) ORDER BY term, slot;`;
}

/** `entry` is which of a file's lines a word is in, and `place` is where in that line. */
function lineWordsSql(rows: string): string {
  const lines = `SELECT slot, string_split(words, chr(10)) AS lines FROM ${rows} WHERE live`;
  const entries = `
    SELECT slot, string_split(unnest(lines), ' ') AS words, generate_subscripts(lines, 1)::INTEGER AS entry
    FROM (${lines})`;
  const words = `
    SELECT slot, entry, words[1] AS line, unnest(words) AS word, generate_subscripts(words, 1)::INTEGER AS place
    FROM (${entries})`;
  return `FROM (${words}) WHERE place > 1 AND word <> ''`;
}

export async function writeReadyWords(
  database: Database,
  parquetFile: string,
  segmentFiles: string[],
  target: string,
): Promise<void> {
  const rows = parquetSql(parquetFile);
  await database.run(
    segmentFiles.length > 0
      ? newestWordsSql(segmentFiles)
      : 'CREATE OR REPLACE TABLE incoming_words (id VARCHAR, version INTEGER, words VARCHAR)',
  );
  const documentWords = `
    FROM (SELECT slot, unnest(string_split(incoming_words.words, ' ')) AS word FROM incoming_words JOIN slots USING (id))
    WHERE word <> ''`;
  // A stray is a text whose file the snapshot does not have yet.
  await database.write(
    target,
    `CREATE OR REPLACE TABLE slots AS SELECT id, slot FROM ${rows} SEMI JOIN incoming_words USING (id);
     ${indexSql('', lineWordsSql(rows), 'word, line', 'slot, entry, place')}
     ${indexSql('content_', documentWords, 'word', 'slot')}
     CREATE TABLE written.documents AS SELECT id, version FROM incoming_words;
     CREATE TABLE written.strays AS
       SELECT id, version, words FROM incoming_words ANTI JOIN slots USING (id) WHERE trim(words, ' +') <> '';
     DROP TABLE incoming_words`,
  );
}
