import { tidy } from '../text/layout.ts';
import { unescapeXml } from './xml.ts';

const MAX_PACKET_BYTES = 1024 * 1024;

/** The XMP packet is plain XML in every format of image, so it is found without knowing the format. */
export function xmpIn(bytes: Buffer): string {
  const start = bytes.indexOf('<rdf:RDF');
  const end = start === -1 ? -1 : bytes.indexOf('</rdf:RDF>', start);
  return end === -1 ? '' : bytes.toString('utf8', start, Math.min(end, start + MAX_PACKET_BYTES));
}

/**
 * The entries of a property such as `dc:subject`, which may be an attribute, an element or a list.
 * They stay text, where exifr would turn the keyword `007` into a number.
 */
export function xmpValues(xmp: string, name: string): string[] {
  const attribute = new RegExp(`\\s${name}=(?:"([^"]*)"|'([^']*)')`).exec(xmp);
  const start = xmp.search(new RegExp(`<${name}[\\s>]`));
  const end = xmp.indexOf(`</${name}>`, start);
  const element = start === -1 || end === -1 ? '' : xmp.slice(start, end);
  const entries = attribute ? [attribute[1] ?? attribute[2] ?? ''] : element.split(/<[^<>]*>/);
  return entries.map((entry) => tidy(unescapeXml(entry))).filter(Boolean);
}
