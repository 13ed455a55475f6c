import { isUtf8 } from 'node:buffer';

export interface Unpacked {
  pairs: [name: string, value: string][];
  /** Why the rest could not be read. */
  fault?: string;
}

const PACKED_MARK = 0xff;

function textOf(bytes: Buffer): string {
  return bytes.toString(isUtf8(bytes) ? 'utf8' : 'hex');
}

/** Base64 of 0xFF and pairs, each half behind its length in one byte. Without the 0xFF it is a comment. */
export function unpack(header: string): Unpacked {
  const encoded = header.replace(/\s/g, '');
  if (!/^[\w+/-]*={0,2}$/.test(encoded) || encoded.replace(/=+$/, '').length % 4 === 1) {
    return { pairs: [], fault: 'It is not base64.' };
  }
  const bytes = Buffer.from(encoded, 'base64');
  if (bytes[0] !== PACKED_MARK) return { pairs: bytes.length > 0 ? [['comment', textOf(bytes)]] : [] };

  const pairs: Unpacked['pairs'] = [];
  for (let at = 1; at < bytes.length; ) {
    const keyEnd = at + 1 + bytes.readUInt8(at);
    const valueEnd = keyEnd + 1 + (bytes[keyEnd] ?? 0);
    if (valueEnd > bytes.length)
      return { pairs, fault: `It ends in the middle of pair ${pairs.length + 1}.` };
    pairs.push([textOf(bytes.subarray(at + 1, keyEnd)), textOf(bytes.subarray(keyEnd + 1, valueEnd))]);
    at = valueEnd;
  }
  return { pairs };
}
