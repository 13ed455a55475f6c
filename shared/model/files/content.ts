import { hash } from 'node:crypto';
import { derivedId } from '../../util/ids.ts';
import type { Facts } from './record.ts';

type Content = Pick<Facts, 'etag' | 'sameBytes'>;

export function isMultipart({ etag = '' }: Content): boolean {
  return etag.includes('-');
}

/** The ETag of an upload in one part follows from that of a plain one, so both are compared in that form. */
export function comparableEtag({ etag = '' }: Content): string {
  return /^[0-9a-f]{32}$/.test(etag) ? `${hash('md5', Buffer.from(etag, 'hex'))}-1` : etag;
}

/** Names for a file's bytes, its present one first. There can be several, since a copy may get another ETag. */
export function marksOf(content: Content): string[] {
  return content.etag === undefined ? [] : [derivedId(comparableEtag(content)), ...(content.sameBytes ?? [])];
}

export function haveSameBytes(left: Content, right: Content): boolean {
  return marksOf(left).some((mark) => marksOf(right).includes(mark));
}
