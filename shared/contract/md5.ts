import { md5 } from '@noble/hashes/legacy.js';

const SLICE_BYTES = 2 * 1024 * 1024;

/** As `Content-MD5` has it. Browsers have no MD5 of their own. A slice at a time, a page stays responsive. */
export async function md5Of(content: Blob): Promise<string> {
  const digest = md5.create();
  for (let offset = 0; offset < content.size; offset += SLICE_BYTES)
    digest.update(new Uint8Array(await content.slice(offset, offset + SLICE_BYTES).arrayBuffer()));
  return btoa(String.fromCharCode(...digest.digest()));
}
