import type { Config } from '../../model/config/config.ts';
import { users } from '../../model/config/people.ts';
import { invalidField } from '../../util/errors.ts';

const MAX_MENTIONS = 50;

/** Not inside an email address or a URL. */
const MENTION = /(?<![\p{L}\p{N}_@/])@([A-Za-z0-9][\w.@-]{0,80})(?![\p{L}\p{N}])/gu;

/** A key may end in a dot, and so may a sentence. A key in the very case that is written comes first. */
function userCalled(keys: string[], written: string): string | undefined {
  for (let name = written; ; name = name.slice(0, -1)) {
    const lower = name.toLowerCase();
    const key = keys.includes(name) ? name : keys.find((candidate) => candidate.toLowerCase() === lower);
    if (key !== undefined || !/[._@-]$/.test(name)) return key;
  }
}

/** The keys of the users that `@KEY` names in a text. */
export function mentionsIn(config: Config, text: string): string[] {
  const keys = Object.keys(config.get(users));
  const written = new Set(Array.from(text.matchAll(MENTION), ([, name = '']) => name));
  const mentioned = [...new Set([...written].flatMap((name) => userCalled(keys, name) ?? []))];
  if (mentioned.length > MAX_MENTIONS)
    throw invalidField('text', 'too_many_mentions', `A comment mentions at most ${MAX_MENTIONS} users.`);
  return mentioned;
}
