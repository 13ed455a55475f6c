import { datesIn } from '../text/dates.ts';
import { anyOf, mentions } from '../text/labels.ts';
import { fold, type Line } from '../text/layout.ts';
import { asSpelled, type Candidate, DOUBTFUL, type Sheet } from './candidates.ts';
import { INVOICE_WORD, LEGAL_FORM, TRADE } from './vocabulary.ts';

const LINES_IN_HEAD = 9;
const SURE = 0.86;

const STREET = anyOf(
  'jalan|jln|lorong|lot|level|floor|street|st|road|rd|avenue|ave|[a-z]*(?:strasse|straße|str|platz|weg|straat)|rue|calle',
);
const NO_NAME = anyOf(
  'formerly|licensee|welcome|thank|willkommen|bienvenue|copy|duplicate|original|tel|fax|gst|vat|reg|cash(?! ?(?:&|and))|customer|bill(?:ed)? to',
);
const OWNER = /^\W*(?:(?:owned|operated|managed) by|welcome to)\W*/i;

/** A company's number in brackets, or on its own, after its name. */
export const REGISTRATION =
  /\s*(?:[({[](?=[^)]*\d{4})|\b(?:co|company|reg)\W{0,2}(?:no|reg)\b|\b[A-Z]{0,2}\d{5,}).*$/i;

interface Heading {
  name: string;
  line: Line;
  isCompany: boolean;
}

function headingOf(line: Line): Heading | undefined {
  const written = line.cells.map(({ text }) => text).join(' ');
  const name = written
    .replace(OWNER, '')
    .replace(REGISTRATION, '')
    .replace(/^[^\p{L}\d]+|[^\p{L}\d.)]+$/gu, '');
  const isCompany = LEGAL_FORM.test(` ${name}`);
  const isOther =
    mentions(name, NO_NAME) ||
    mentions(name, INVOICE_WORD) ||
    datesIn(name).length > 0 ||
    /[:@]|www\./i.test(name);
  return /\p{L}{3}/u.test(name) && !isOther && (isCompany || !isAddress(written))
    ? { name, line, isCompany }
    : undefined;
}

export function isAddress(text: string): boolean {
  return (
    /\d/.test(text) &&
    (mentions(text, STREET) || /^(?:no\W{0,2})?\d[\w-]*[,.] ?\D|\b\d{5},? \p{L}/iu.test(text))
  );
}

function confidenceIn(headings: Heading[], confidence: number): number {
  const spellings = headings.flatMap(({ name, line }) =>
    line.cells.flatMap((cell) =>
      cell.text
        .split(' ')
        .filter((word) => name.includes(word) || word.startsWith(name.split(' ').at(-1) ?? ''))
        .map((word) => asSpelled(confidence, cell, word)),
    ),
  );
  return Math.min(confidence, ...spellings);
}

/** Whether a line is only the end of a name: a legal form, or a trade with or without one. */
function isTail({ name }: Heading): boolean {
  const rest = fold(` ${name}`.replace(LEGAL_FORM, '')).replace(TRADE, '');
  return /^[&(]/.test(name) || rest.replace(/\(m\)|\band\b|\bco\b|[^a-z]/g, '').length < 2;
}

/** A till prints the shop's name above its address. A logo or a note may stand above that, so a legal form counts most. */
export function shopName({ lines }: Sheet): Candidate<string> | undefined {
  const head = lines.slice(0, LINES_IN_HEAD);
  const addressAt = head.findIndex(({ text }) => isAddress(text) && !LEGAL_FORM.test(text));
  const all = head.flatMap((line) => headingOf(line) ?? []);
  const aboveAddress = all.filter(({ line }) => addressAt === -1 || head.indexOf(line) < addressAt);
  // Under the address stands the owner or the customer, unless the name above it is only a logo.
  const isNamedAbove = aboveAddress.some(
    ({ name, isCompany }) => isCompany || (mentions(name, TRADE) && name.includes(' ')),
  );
  const headings = isNamedAbove
    ? aboveAddress
    : all.filter((heading) => heading.isCompany || aboveAddress.includes(heading));
  const main =
    headings.find(({ isCompany }) => isCompany) ??
    headings.find(({ name }) => mentions(name, TRADE)) ??
    headings[0];
  if (!main) return undefined;

  const neighbour = (step: number): Heading | undefined =>
    headings.find(({ line }) => line === head[head.indexOf(main.line) + step]);
  const [above, below] = [neighbour(-1), neighbour(1)];
  const parts = [isTail(main) && above, main, below && !main.isCompany && isTail(below) && below].filter(
    (part) => part !== false && part !== undefined,
  );
  const value = parts.map(({ name }) => name).join(' ');

  const others = headings.filter((heading) => !parts.includes(heading));
  const isWhole = !isTail({ ...main, name: value });
  // A clear line right above, in the same type, may be the first half of the name.
  const mayGoOn = [above, main.isCompany ? undefined : below].some(
    (other) => other && others.includes(other) && isInSameType(other, main),
  );
  const isAlone = main.isCompany
    ? !others.some(({ isCompany }) => isCompany)
    : addressAt !== -1 &&
      (mentions(value, TRADE) || others.length === 0) &&
      /^[\p{L}\d&'.()-]+(?: [\p{L}\d&'.()-]+)+$/u.test(value);
  return {
    value,
    text: value,
    confidence: confidenceIn(parts, isWhole && isAlone && !mayGoOn ? SURE : DOUBTFUL),
  };
}

function isInSameType(other: Heading, main: Heading): boolean {
  const [one, two] = [other.line.cells[0], main.line.cells[0]];
  if (!one || !two) return false;
  const isCapitals = ({ name }: Heading): boolean => name === name.toUpperCase();
  const repeatsName = fold(main.name).includes(fold(other.name).slice(0, 5));
  const isNear = Math.abs(one.y - two.y) < 2 * two.height && Math.abs(one.height / two.height - 1) < 0.3;
  return isNear && isCapitals(other) === isCapitals(main) && !repeatsName && !OWNER.test(main.line.text);
}
