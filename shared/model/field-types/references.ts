import type { FieldOf } from '../../contract/fields.ts';
import { quote } from '../../util/text.ts';
import { subjectExists } from '../config/people.ts';
import { BadValue } from '../values/bad-value.ts';
import type { FieldType } from './field-type.ts';
import { expectString } from './strings.ts';

const FORMS = {
  users: '"user:KEY" or "all"',
  groups: '"group:KEY" or "all"',
  both: '"user:KEY", "group:KEY" or "all"',
};

export const delegateType: FieldType<FieldOf<'delegate'>, string> = {
  parse(input, { subjects = 'both' }) {
    const text = expectString(input, FORMS[subjects]);
    if (/^(all|(user|group):[\w.@-]{1,64})$/.test(text)) return text;
    throw new BadValue('wrong_type', `Expected ${FORMS[subjects]}, not ${quote(text)}.`);
  },

  check(entry, { subjects = 'both' }, config) {
    if (entry === 'all') return undefined;
    const [kind, key] = entry.split(':');
    if (subjects !== 'both' && subjects !== `${kind}s`) {
      return { code: 'not_allowed', detail: `This field takes ${FORMS[subjects]}, not ${quote(entry)}.` };
    }
    if (subjectExists(config, entry)) return undefined;
    return { code: 'unknown_subject', detail: `There is no ${kind} ${quote(key)}.` };
  },

  jsonSchema: ({ subjects = 'both' }) => ({ type: 'string', subjects }),
};

/** Whether the target exists depends on who asks, so the write path and the reader look it up. */
export const fileType: FieldType<FieldOf<'file'>, string> = {
  parse(input) {
    const text = expectString(input, "a file's id");
    if (/^[\w-]{1,64}$/.test(text)) return text;
    throw new BadValue('wrong_type', `Expected a file's id, not ${quote(text)}.`);
  },
  jsonSchema: () => ({ type: 'string' }),
};
