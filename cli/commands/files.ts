import type { Command } from 'commander';
import { type File, paginate } from '../../shared/contract/sdk.ts';
import type { SearchRequest, SearchResult } from '../../shared/contract/search.ts';
import { count, folderPath, jsonObject, list, readAssignments } from '../arguments.ts';
import { cell, describeValueChanges, formatBytes, printable, table } from '../output.ts';
import { fileTable, type Session, withSession, withTarget } from '../session.ts';

export interface Selection {
  filter?: Record<string, unknown>;
  folder?: string;
  sort?: string[];
  columns?: string[];
  exact?: boolean;
}

/** The words and the options of `selecting`, as the API takes them. */
export function selectionBody<Options extends Selection>(
  words: string[],
  { exact, ...options }: Options,
  command: Command,
): Omit<Options, 'exact'> & Pick<SearchRequest, 'text' | 'textMode' | 'share' | 'collation'> {
  const text = words.join(' ') || undefined;
  const body = { ...options, text, share: command.optsWithGlobals().share };
  return exact ? body : { ...body, textMode: 'broad', collation: 'natural' };
}

/** The options that choose files, for `search` and `export`. */
export function selecting(command: Command): Command {
  return command
    .argument(
      '[text...]',
      "words, or terms such as 'vendor:\"Acme Ltd\"' and 'amount:>100'; put -- before a -negated one",
    )
    .option('--filter <json>', 'a filter, such as \'{"status": {"_eq": "paid"}}\'', jsonObject)
    .option('--folder <path>', 'only in this folder and below', folderPath)
    .option('--sort <keys>', 'such as --sort=-amount,vendor', list)
    .option('--columns <keys>', 'the fields to show', list)
    .option('--exact', 'match only the beginnings of words in paths and values, and sort by code point');
}

function describeFile(file: File): string {
  const values = Object.entries(file.fields).map(([key, value]) => [
    key,
    cell(value),
    `${file.origins[key]?.source} ${file.origins[key]?.by ?? ''}`,
  ]);
  const attributes = Object.entries(file.attributes).map(([key, value]) => [key, value, 'attribute']);
  return [
    printable(
      `${file.share}:${file.path}  ${formatBytes(file.size)}  version ${file.version}  id:${file.id}`,
    ),
    values.length + attributes.length > 0
      ? table(['field', 'value', 'from'], [...values, ...attributes])
      : 'It has no values.',
    ...file.flags.map(({ field, code }) => printable(`Flag: ${code}${field ? ` on ${field}` : ''}`)),
  ].join('\n');
}

async function ls(session: Session, folder: string): Promise<void> {
  const { client, share } = session;
  const files = await Array.fromAsync(
    paginate((cursor) => client.files.list({ query: { share, folder, cursor, limit: 1000 } })),
  );
  // An empty listing and a mistyped folder look alike, and only the second is a failure.
  if (files.length === 0) await session.file(folder);
  session.print(files, () => fileTable(files));
}

async function get(session: Session, name: string, options: { history?: boolean }): Promise<void> {
  const file = await session.file(name);
  if (!options.history) return session.print(file, () => describeFile(file));
  const entries = await Array.fromAsync(
    paginate((cursor) => session.client.files.history({ params: { id: file.id }, query: { cursor } })),
  );
  const rows = entries.map(({ version, at, event, by, changes }) => [
    version,
    at,
    by,
    describeValueChanges(changes) || event,
  ]);
  session.print(entries, () => table(['version', 'at', 'by', 'change'], rows));
}

async function set(session: Session, name: string, assignments: string[]): Promise<void> {
  const params = { id: (await session.file(name)).id };
  const { properties } = await session.client.categories.fileSchema({ params });
  const file = await session.client.files.updateFields({
    params,
    body: readAssignments(assignments, properties),
  });
  session.print(file, () => describeFile(file));
}

/** Shows the words that were found in the text of documents. */
function passages({ items, highlights = {} }: SearchResult): string[] {
  const rows = items.flatMap(({ id, path }) =>
    (highlights[id] ?? []).filter(({ where }) => where === '$content').map(({ text }) => [path, text]),
  );
  return rows.length > 0 ? [table(['found in', 'passage'], rows)] : [];
}

async function search(
  session: Session,
  words: string[],
  options: Selection & { limit: number; facets?: string[] },
  command: Command,
): Promise<void> {
  const { columns, limit, ...selection } = options;
  const ranks = words.length > 0 && !options.exact;
  const sort = options.sort ?? (ranks ? ['$relevance'] : undefined);
  const body = { ...selectionBody(words, selection, command), sort, highlights: ranks };
  const result = await session.client.search.query({ body: { ...body, limit: Math.min(limit, 1000) } });
  while (result.nextCursor && result.items.length < limit) {
    const page = await session.client.search.query({
      body: { ...body, cursor: result.nextCursor, limit: Math.min(limit - result.items.length, 1000) },
    });
    Object.assign(result, { items: [...result.items, ...page.items], nextCursor: page.nextCursor });
    Object.assign(result.highlights ?? {}, page.highlights);
  }
  const facets = Object.entries(result.facets).map(([name, buckets]) =>
    table(
      [name, 'files'],
      buckets.map(({ value, count }) => [value ?? '(unset)', count]),
    ),
  );
  if (result.correctedText) {
    console.error(printable(`Nothing matches "${body.text}". These files match "${result.correctedText}".`));
  }
  session.print(result, () =>
    [
      fileTable(result.items, columns),
      ...passages(result),
      `${result.items.length} of ${result.total} files`,
      ...facets,
    ].join('\n\n'),
  );
}

export function addFileCommands(program: Command): void {
  program
    .command('ls')
    .description('list a folder')
    .argument('[folder]', 'the default is the root', folderPath, '')
    .action(withSession(ls));
  program
    .command('get')
    .description("show a file's values")
    .argument('<file>', 'a path, or id:ID')
    .option('--history', 'show its changes instead')
    .action(withSession(get));
  program
    .command('set')
    .description("change a file's values")
    .argument('<file>', 'a path, or id:ID')
    .argument('<changes...>', 'key=value sets, key= clears, key+=entry appends, key-=entry removes')
    .addHelpText(
      'after',
      '\nExample:\n  fieldstone set invoices/a.pdf vendor=Acme "total=12.50 EUR" paid=true tags+=urgent',
    )
    .action(withTarget(set));
  selecting(program.command('search').description('find files by words and values'))
    .option('--facets <keys>', 'also count the files by these fields', list)
    .option('--limit <count>', 'how many files to show', count, 50)
    .action(withSession(search));
}
