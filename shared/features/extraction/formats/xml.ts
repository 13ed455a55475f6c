import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { isPlainObject, own } from '../../../util/collections.ts';
import { requireSize, Unreadable } from '../findings.ts';
import { limits } from '../limits.ts';
import { tidy } from '../text/layout.ts';
import { decodeText } from './plain-text.ts';

const PREDEFINED: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

/** Only XML's own five entities and character references. Declared entities are never expanded. */
export function unescapeXml(text: string): string {
  return text.replace(/&(?:#x([\da-f]{1,6})|#(\d{1,7})|(\w+));/gi, (whole, hex, decimal, name) => {
    if (name) return own(PREDEFINED, name) ?? whole;
    const code = hex ? Number.parseInt(hex, 16) : Number(decimal);
    return code <= 0x10ffff ? String.fromCodePoint(code) : whole;
  });
}

function escapeXml(text: string): string {
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
}

const parser = new XMLParser({
  ignoreAttributes: false,
  removeNSPrefix: true,
  parseTagValue: false,
  processEntities: false,
  ignoreDeclaration: true,
  ignorePiTags: true,
});

/** An element. Paths are local names, joined by slashes. */
export class XmlNode {
  readonly #content: unknown;

  constructor(content: unknown) {
    this.#content = content;
  }

  all(path: string): XmlNode[] {
    let found = [this.#content];
    for (const name of path.split('/')) {
      found = found.flatMap((parent) => (isPlainObject(parent) ? (own(parent, name) ?? []) : []));
    }
    return found.map((content) => new XmlNode(content));
  }

  get value(): string | undefined {
    const text = isPlainObject(this.#content) ? this.#content['#text'] : this.#content;
    return (typeof text === 'string' && tidy(unescapeXml(text))) || undefined;
  }

  /** The first text at any of these paths. An attribute is named `@_name`. */
  text(...paths: string[]): string | undefined {
    return paths.flatMap((path) => this.all(path)).find(({ value }) => value !== undefined)?.value;
  }
}

export function xmlText(bytes: Uint8Array): string {
  requireSize('Its XML', bytes.length, limits.unpackedBytes);
  const declared = /^<\?xml[^>]*encoding=["']([\w-]+)/.exec(Buffer.from(bytes.subarray(0, 200)).toString());
  return decodeText(bytes, declared?.[1]).trimStart();
}

export function parseXml(text: string): XmlNode {
  if (/<!ENTITY/.test(text))
    throw new Unreadable('broken', 'Its XML declares entities, which are not expanded.');
  const verdict = XMLValidator.validate(text);
  if (verdict !== true) {
    throw new Unreadable(
      'broken',
      `Its XML is not well formed at line ${verdict.err.line}: ${verdict.err.msg}`,
    );
  }
  return new XmlNode(parser.parse(text.replace(/<!\[CDATA\[(.*?)\]\]>/gs, (_all, data) => escapeXml(data))));
}

/** The text between the tags, a line for each element. Embedded files are left out. */
export function textBetweenTags(xml: string): string {
  const parts = xml.replace(/<!--.*?(?:-->|$)/gs, '').split(/<!\[CDATA\[|\]\]>|<[^<>]*>/);
  return parts
    .map((part) => tidy(unescapeXml(part)))
    .filter((part) => part !== '' && !/^[\w+/=]{60}/.test(part))
    .join('\n');
}
