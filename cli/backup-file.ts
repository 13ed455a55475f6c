import { createReadStream } from 'node:fs';
import { PassThrough, pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import type * as z from 'zod';
import { BackupEntry } from '../shared/contract/backup.ts';
import { ConfigItem } from '../shared/contract/config.ts';
import { decoderFor } from '../shared/tooling/text-files.ts';
import { isPlainObject } from '../shared/util/collections.ts';
import { messageOf } from '../shared/util/errors.ts';

export const HEADER = { type: 'fieldstone-backup', format: 1 };
const ENTRY_TYPES = ['file', 'history', 'image'];
const BATCH = { lines: 400, characters: 1024 * 1024 };

/** A backup that someone has unpacked, as browsers do, is read too. */
async function* textOf(path: string): AsyncGenerator<string> {
  const [start] = await Array.fromAsync(createReadStream(path, { end: 1 }));
  const unpack = start?.toString('hex') === '1f8b' ? createGunzip() : new PassThrough();
  let decoder: ReturnType<typeof decoderFor> | undefined;
  for await (const bytes of pipeline(createReadStream(path), unpack, () => {})) {
    decoder ??= decoderFor(bytes);
    yield decoder.decode(bytes, { stream: true });
  }
}

/** Node's readline also breaks at U+2028, which JSON leaves as it is inside a value. */
async function* linesOf(path: string): AsyncGenerator<string> {
  let begun = '';
  for await (const text of textOf(path)) {
    const [first = '', ...others] = text.split('\n');
    begun += first;
    for (const line of others) {
      yield begun;
      begun = line;
    }
  }
  yield begun;
}

function requireShape<Shape extends z.ZodType>(shape: Shape, value: unknown): z.output<Shape> {
  const { data, error } = shape.safeParse(value);
  if (!error) return data;
  throw new Error(error.issues.map(({ path, message }) => `${path.join('.')}: ${message}`).join('; '));
}

function requireHeader({ type, format }: Record<string, unknown>): void {
  if (type !== HEADER.type || !Number.isInteger(format)) throw new Error('It does not begin as one.');
  if (format !== HEADER.format) throw new Error(`It has format ${format}, and needs a newer Fieldstone.`);
}

/** Reads and checks all of it before anything is changed, so that a damaged backup is refused whole. */
export async function inspectBackup(path: string): Promise<{ config: ConfigItem[]; files: number }> {
  const config: ConfigItem[] = [];
  let last: Record<string, unknown> | undefined;
  let files = 0;

  const take = (entry: unknown): void => {
    if (!isPlainObject(entry)) throw new Error('It is not a JSON object.');
    const { type, ...content } = entry;
    if (!last) requireHeader(entry);
    else if (type === 'config') config.push(requireShape(ConfigItem, content));
    else if (type !== 'end') requireShape(BackupEntry, entry);
    if (type === 'file') files++;
    last = entry;
  };

  try {
    let number = 0;
    for await (const line of linesOf(path)) {
      number++;
      try {
        if (line.trim() !== '') take(JSON.parse(line));
      } catch (error) {
        throw new Error(`Line ${number}: ${messageOf(error)}`);
      }
    }
    if (last?.type !== 'end') throw new Error('Its end is missing.');
    if (last.files !== files) throw new Error(`It has ${files} files, and its last line says ${last.files}.`);
  } catch (error) {
    throw new Error(`${path} cannot be read as a Fieldstone backup. ${messageOf(error)}`);
  }
  return { config, files };
}

/** The lines that the server restores, as many at a time as one request takes. */
export async function* batchesOf(path: string): AsyncGenerator<string[]> {
  let [batch, characters]: [string[], number] = [[], 0];
  for await (const line of linesOf(path)) {
    if (line.trim() === '' || !ENTRY_TYPES.includes(JSON.parse(line).type)) continue;
    characters += line.length;
    if (batch.push(line) < BATCH.lines && characters < BATCH.characters) continue;
    yield batch;
    [batch, characters] = [[], 0];
  }
  yield batch;
}
