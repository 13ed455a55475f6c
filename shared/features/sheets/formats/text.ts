import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import type { Warning } from '../../../contract/common.ts';
import { invalidField } from '../../../util/errors.ts';
import { quote } from '../../../util/text.ts';
import { unreadable } from '../grid.ts';
import { chooseCodePage } from './code-pages.ts';
import { ODDNESS, oddnessOf } from './spelling.ts';

/** The library takes these too, and none is a way to write text. */
const NOT_FOR_TEXT = /^(base64|hex|binary|_)/i;

export function requireEncoding(encoding: string): void {
  if (iconv.encodingExists(encoding) && !NOT_FOR_TEXT.test(encoding)) return;
  const detail = `There is no encoding ${quote(encoding)}. Use a name such as utf-8, windows-1250 or shift_jis.`;
  throw invalidField('encoding', 'unknown_encoding', detail);
}

/** A stray byte in UTF-8 must spoil its own cell, which is then reported, and not every accent in the file. */
function isMostlyUtf8(bytes: Buffer): boolean {
  const text = bytes.toString();
  const beyondAscii = text.replace(/[^\u0080-\uffff]+/g, '');
  const damaged = 1 - beyondAscii.replaceAll('\uFFFD', '').length / beyondAscii.length;
  if (damaged > 0.5 || damaged < 0.1) return damaged < 0.1;
  // The byte pairs of other code pages are often valid UTF-8 by chance, and then make no words.
  const words = text
    .split(/[\0-@]+/)
    .values()
    .filter((word) => /\P{ASCII}/u.test(word))
    .take(1000)
    .toArray();
  const sound = words.filter(
    (word) => oddnessOf(word, { language: undefined, isWestern: false }) < ODDNESS.garbled,
  );
  return sound.length >= words.length / 2;
}

function encodingByMark(bytes: Buffer): string | undefined {
  const mark = bytes.subarray(0, 4).toString('hex');
  if (mark.startsWith('efbbbf')) return 'utf-8';
  if (mark === 'fffe0000' || mark === '0000feff') return 'utf-32';
  if (mark.startsWith('fffe')) return 'utf-16le';
  return mark.startsWith('feff') ? 'utf-16be' : undefined;
}

function unicodeOf(bytes: Buffer): string | undefined {
  // Without a mark, UTF-16 shows in the zero half of each Latin letter.
  const start = [...bytes.subarray(0, 400)];
  const zerosAt = (parity: number): number =>
    start.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  if (zerosAt(1) > start.length / 8) return 'utf-16le';
  if (zerosAt(0) > start.length / 8) return 'utf-16be';
  return isUtf8(bytes) || isMostlyUtf8(bytes) ? 'utf-8' : undefined;
}

export function decodeText(
  bytes: Buffer,
  { encoding, locale }: { encoding?: string; locale?: string } = {},
): { text: string; warnings: Warning[] } {
  const known = encodingByMark(bytes) ?? encoding ?? unicodeOf(bytes);
  const { page, warning } =
    known === undefined ? chooseCodePage(bytes, locale) : { page: known, warning: undefined };
  const text = iconv.decode(bytes, page);
  if (/^\uFFFD\uFFFD/.test(text)) {
    throw unreadable(
      'The file was damaged on its way here. Send it with Content-Type: application/octet-stream.',
    );
  }
  return {
    // Some DOS programs end a file with Ctrl-Z.
    text: text.endsWith('\x1a') ? text.slice(0, -1) : text,
    warnings: warning ? [warning] : [],
  };
}
