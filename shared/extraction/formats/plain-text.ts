import { detect } from 'chardet';

function encodingByMark([first, second]: Uint8Array): string | undefined {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  return undefined;
}

function tryDecoding(bytes: Uint8Array, encoding: string | null | undefined): string | undefined {
  try {
    // As a stream, so that a character which a size limit cut in two is no error.
    return encoding ? new TextDecoder(encoding, { fatal: true }).decode(bytes, { stream: true }) : undefined;
  } catch {
    return undefined;
  }
}

/** Goes by a byte-order mark, then by whether it is valid UTF-8, and only then by what is declared or likely. */
export function decodeText(bytes: Uint8Array, declared?: string): string {
  return (
    tryDecoding(bytes, encodingByMark(bytes)) ??
    tryDecoding(bytes, 'utf-8') ??
    tryDecoding(bytes, declared ?? detect(bytes.subarray(0, 64 * 1024))) ??
    new TextDecoder('windows-1252').decode(bytes)
  );
}
