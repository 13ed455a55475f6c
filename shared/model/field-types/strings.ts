import { RE2JS } from 're2js';
import type { FieldOf } from '../../contract/fields.ts';
import { memoize } from '../../util/concurrency.ts';
import { type Fault, messageOf } from '../../util/errors.ts';
import { countCharacters, listSome, quote, suggest } from '../../util/text.ts';
import { BadValue } from '../values/bad-value.ts';
import type { FieldType, Misfit } from './field-type.ts';

export const DEFAULT_MAX_LENGTH = 100;
const MAX_TEXT_BYTES = 1024 * 1024;
const MAX_URL_LENGTH = 2048;

export function expectString(input: unknown, expected = 'text in quotes'): string {
  if (typeof input !== 'string')
    throw new BadValue('wrong_type', `Expected ${expected}, not ${quote(input)}.`);
  if (!input.isWellFormed()) throw new BadValue('invalid_text', 'The text holds half of a surrogate pair.');
  return input;
}

const patternOf = memoize((field: FieldOf<'string'>) => RE2JS.compile(field.pattern ?? ''));
const allowedOf = memoize((field: FieldOf<'string'>) => new Set(field.allowed));

function checkForm(entry: string, field: FieldOf<'string'>): Misfit | undefined {
  const limit = field.maxLength ?? DEFAULT_MAX_LENGTH;
  if (entry.length > limit && countCharacters(entry) > limit) {
    return { code: 'too_long', detail: `Use at most ${limit} characters, not ${countCharacters(entry)}.` };
  }
  if (field.pattern !== undefined && !patternOf(field).matches(entry)) {
    return {
      code: 'pattern_mismatch',
      detail: `${quote(entry)} does not match the pattern ${field.pattern}.`,
    };
  }
  return undefined;
}

export const stringType: FieldType<FieldOf<'string'>, string> = {
  parse(input) {
    const text = expectString(input);
    if (/[\p{Cc}\u2028\u2029]/u.test(text.replaceAll('\t', ''))) {
      throw new BadValue(
        'not_one_line',
        'Use one line, without control characters. A text field takes more.',
      );
    }
    return text;
  },

  check(entry, field) {
    if (field.allowed && !allowedOf(field).has(entry)) {
      const detail = `${quote(entry)} is not allowed. Use one of: ${listSome(field.allowed)}.`;
      return { code: 'not_allowed', detail: detail + suggest(entry, field.allowed) };
    }
    return checkForm(entry, field);
  },

  validate(field) {
    try {
      patternOf(field);
    } catch (error) {
      return [{ field: 'pattern', code: 'invalid_pattern', detail: `Use RE2 syntax: ${messageOf(error)}.` }];
    }
    const faults: Fault[] = (field.allowed ?? []).flatMap((entry) => checkForm(entry, field) ?? []);
    if (field.allowed && allowedOf(field).size < field.allowed.length) {
      faults.push({ code: 'duplicate_option', detail: 'A value is listed twice.' });
    }
    return faults.map((fault) => ({ ...fault, field: 'allowed' }));
  },

  jsonSchema: (field) => ({
    type: 'string',
    maxLength: field.maxLength ?? DEFAULT_MAX_LENGTH,
    enum: field.allowed,
    pattern: field.pattern === undefined ? undefined : `^(?:${field.pattern})$`,
  }),
};

export const textType: FieldType<FieldOf<'text'>, string> = {
  parse(input) {
    const text = expectString(input);
    const bytes = Buffer.byteLength(text);
    if (bytes > MAX_TEXT_BYTES) {
      throw new BadValue('too_long', `Use at most 1 MB (${MAX_TEXT_BYTES} bytes), not ${bytes} bytes.`);
    }
    return text;
  },
  jsonSchema: () => ({ type: 'string' }),
};

export const urlType: FieldType<FieldOf<'url'>, string> = {
  parse(input) {
    const text = expectString(input, 'a URL in quotes');
    if (text.length > MAX_URL_LENGTH) {
      throw new BadValue('too_long', `A URL has at most ${MAX_URL_LENGTH} characters.`);
    }
    if (!/^https?:\/\/[^\s\p{Cc}]+$/iu.test(text) || !URL.canParse(text)) {
      throw new BadValue(
        'invalid_url',
        `Use an http or https URL, like https://example.com, not ${quote(text)}.`,
      );
    }
    return text;
  },
  jsonSchema: () => ({ type: 'string', format: 'uri' }),
};
