import { XMLParser } from 'fast-xml-parser';
import { AwsError, type Reply } from '../protocol.ts';

/** An array repeats its element, and `undefined` leaves it out. */
export type Xml = { [name: string]: string | number | boolean | undefined | Xml | Xml[] };

function escapeText(text: string): string {
  return text.replace(/[&<>"'\p{Cc}]/gu, (mark) => `&#${mark.charCodeAt(0)};`);
}

function elements(content: Xml): string {
  const parts = Object.entries(content).flatMap(([name, value]) =>
    [value ?? []]
      .flat()
      .map(
        (item) =>
          `<${name}>${typeof item === 'object' ? elements(item) : escapeText(String(item))}</${name}>`,
      ),
  );
  return parts.join('');
}

export function xmlReply(root: string, content: Xml, status = 200): Reply {
  const namespace = root === 'Error' ? '' : ' xmlns="http://s3.amazonaws.com/doc/2006-03-01/"';
  const body = `<?xml version="1.0" encoding="UTF-8"?>\n<${root}${namespace}>${elements(content)}</${root}>`;
  return { status, headers: { 'content-type': 'application/xml' }, body };
}

const parser = new XMLParser({
  parseTagValue: false,
  trimValues: false,
  htmlEntities: true,
  isArray: (name) => ['Part', 'Object', 'Tag'].includes(name),
});

export function parseXml<T>(text: string, root: string): T {
  try {
    const content = parser.parse(text, true)[root];
    if (content !== undefined) return content || {};
  } catch {
    // The same refusal as for the wrong root follows.
  }
  throw new AwsError(400, 'MalformedXML', `The body is not a well-formed ${root} document.`);
}
