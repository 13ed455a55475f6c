import { detect } from 'chardet';

function encodingByMark([first, second]: Uint8Array): string | undefined {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  return undefined;
}

function tryDecoding(bytes: Uint8Array, encoding: string | null | undefined): string | undefined {
  try {
    return encoding ? new TextDecoder(encoding, { fatal: true }).decode(bytes) : undefined;
  } catch {
    return undefined;
  }
}

/** A stray byte in UTF-8 must not turn all its other letters into those of a code page. */
function asMostlyUtf8(bytes: Uint8Array): string | undefined {
  const text = new TextDecoder().decode(bytes);
  const beyondAscii = text.replace(/\p{ASCII}+/gu, '');
  const sound = beyondAscii.replaceAll('\ufffd', '');
  return 2 * sound.length >= beyondAscii.length ? text : undefined;
}

/** Goes by a byte-order mark, then by whether it is UTF-8, and only then by what is declared or likely. */
export function decodeText(bytes: Uint8Array, declared?: string): string {
  return (
    tryDecoding(bytes, encodingByMark(bytes)) ??
    asMostlyUtf8(bytes) ??
    tryDecoding(bytes, declared ?? detect(bytes.subarray(0, 64 * 1024))) ??
    new TextDecoder('windows-1252').decode(bytes)
  );
}
