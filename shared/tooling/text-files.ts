import { readFileSync } from 'node:fs';
import { messageOf } from '../errors.ts';

/** Reads text as editors save it: with or without a byte-order mark, in UTF-8 or UTF-16, with any line ends. */
export function readText(path: string): string {
  const bytes = readFileSync(path);
  const marks: Record<string, string> = { fffe: 'utf-16le', feff: 'utf-16be' };
  try {
    return new TextDecoder(marks[bytes.toString('hex', 0, 2)] ?? 'utf-8', { fatal: true })
      .decode(bytes)
      .replace(/\r\n?/g, '\n');
  } catch {
    throw new Error(`${path} is not in UTF-8. Save it as UTF-8.`);
  }
}

export function readJson(path: string): unknown {
  const text = readText(path);
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new Error(`${path} is not JSON: ${messageOf(error)}`);
  }
}
