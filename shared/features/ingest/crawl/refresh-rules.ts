import { buffer } from 'node:stream/consumers';
import type { Services } from '../../../core/services.ts';
import { decodeRules, IGNORE_FILES } from '../../../model/ignore/matcher.ts';
import { type IgnoreRules, ignoreRules } from '../../../model/ignore/rules.ts';
import { own } from '../../../util/collections.ts';
import { randomId } from '../../../util/ids.ts';
import { headObject, openObject } from '../../objects/objects.ts';
import type { Share } from '../../objects/shares.ts';

const MAX_BYTES = 256 * 1024;

async function readRules(services: Services, share: Share): Promise<string | null> {
  for (const path of IGNORE_FILES) {
    const size = (await headObject(services, share, path))?.facts.size;
    if (size === undefined) continue;
    const range = size > MAX_BYTES ? { start: 0, end: MAX_BYTES - 1 } : undefined;
    const { body } = await openObject(services, { share: share.key, path }, { range });
    const text = decodeRules(await buffer(body));
    // Half a pattern could cover far more than the whole.
    return range ? text.slice(0, text.lastIndexOf('\n') + 1) : text;
  }
  return null;
}

/** Makes the stored rules agree with the share's ignore file, and answers them if there ever was one. */
export async function refreshRules(services: Services, share: Share): Promise<IgnoreRules | undefined> {
  for (;;) {
    // The file is read again after each change, so that whoever changes the rules last has seen its latest content.
    const { rules, changed } = await services.config.change(null, async (edit) => {
      const stored = own(edit.get(ignoreRules), share.key);
      const text = await readRules(services, share);
      if (text === (stored?.text ?? null)) return { rules: stored, changed: false };
      edit.set(ignoreRules, { ...edit.get(ignoreRules), [share.key]: { text, change: randomId() } });
      return { rules: stored, changed: true };
    });
    if (!changed) return rules;
  }
}
