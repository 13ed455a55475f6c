import { MAX_DIGITS, significantDigits } from '../../model/values/decimals.ts';
import { invalidField, messageOf, type Problem, refused } from '../../util/errors.ts';

const MAX_BODY_BYTES = 4 * 1024 * 1024;
const MAX_DEPTH = 40;
const VALUE_MAPS = ['set', 'fill', 'append', 'remove', 'fields', 'filter', 'inputs'];

/** Stands where an integer was that a double would have rounded. */
const TOO_LONG = Symbol('too long');

export function requireBodyFits(bytes: Buffer): void {
  if (bytes.length > MAX_BODY_BYTES) {
    const detail = `It has ${bytes.length} bytes, and the limit is 4 MB (${MAX_BODY_BYTES} bytes).`;
    throw refused(413, 'body_too_large', [{ field: 'body', code: 'too_large', detail }]);
  }
}

/** An empty body counts as `{}`. A byte-order mark says how the text is encoded, and without one it is UTF-8. */
export function parseJsonBody(bytes: Buffer): unknown {
  let text: string;
  let body: unknown;
  try {
    text = new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
    body = text.trim() === '' ? {} : JSON.parse(text);
  } catch (error) {
    const detail = `It is not JSON in UTF-8: ${messageOf(error).slice(0, 200).toWellFormed()}`;
    throw refused(400, 'malformed_json', [{ field: 'body', code: 'malformed_json', detail }]);
  }
  inspect(body, []);
  // Only now is it known to be shallow enough for a reviver, which recurses.
  if (/\d{16}/.test(text)) inspect(JSON.parse(text, markLongIntegers), []);
  return body;
}

function encodingOf(bytes: Buffer): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  return bytes[0] === 0xfe && bytes[1] === 0xff ? 'utf-16be' : 'utf-8';
}

function markLongIntegers(_key: string, value: unknown, { source = '' }: { source?: string } = {}): unknown {
  return /^-?\d+$/.test(source) && significantDigits(source) > MAX_DIGITS ? TOO_LONG : value;
}

/** Inside a map of values, that is the field's key. Elsewhere it is the path of the property. */
function fieldAt(path: string[]): string {
  const [container = '', key] = path;
  const name = key !== undefined && VALUE_MAPS.includes(container) ? key : path.slice(0, 6).join('.');
  return name.toWellFormed() || 'body';
}

function inspect(value: unknown, path: string[]): void {
  const refuse = (code: string, detail: string): Problem => invalidField(fieldAt(path), code, detail);
  if (value === TOO_LONG)
    throw refuse('too_many_digits', `A number has at most ${MAX_DIGITS} significant digits.`);
  if (typeof value === 'number' && !Number.isFinite(value))
    throw refuse('out_of_range', 'The number is too large.');
  if (typeof value === 'string' && !value.isWellFormed())
    throw refuse('invalid_text', 'The text holds half of a surrogate pair.');
  if (typeof value !== 'object' || value === null) return;
  if (path.length >= MAX_DEPTH) throw refuse('too_deep', `JSON may be nested ${MAX_DEPTH} levels deep.`);
  for (const [key, inner] of Object.entries(value)) {
    path.push(key);
    if (key === '__proto__' || !key.isWellFormed()) throw refuse('invalid_name', 'This name cannot be used.');
    inspect(inner, path);
    path.pop();
  }
}
