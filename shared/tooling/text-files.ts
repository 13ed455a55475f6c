import { readFileSync } from 'node:fs';
import { TextDecoder } from 'node:util';
import { messageOf } from '../util/errors.ts';

const MARKS: Record<string, string> = { fffe: 'utf-16le', feff: 'utf-16be' };

/** For text that begins with these bytes. It throws where they are not valid, and so never guesses a character. */
export function decoderFor(start: Buffer): TextDecoder {
  return new TextDecoder(MARKS[start.toString('hex', 0, 2)] ?? 'utf-8', { fatal: true });
}

/** Reads text as editors save it: with or without a byte-order mark, in UTF-8 or UTF-16, with any line ends. */
export function readText(path: string): string {
  const bytes = readFileSync(path);
  try {
    return decoderFor(bytes).decode(bytes).replace(/\r\n?/g, '\n');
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
