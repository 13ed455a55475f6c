import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { useSystem } from '../support/system.ts';
import { FIXES } from './fixes.ts';
import { playHistory } from './history.ts';

const system = useSystem();

test('after a random history, no route shows anyone a secret that the model keeps from them', async () => {
  const { violation, story, unanswered } = await playHistory(system, { seed: 1, rounds: 1 });
  expect(violation, story.join('\n')).toBeUndefined();
  // A route that only ever refused would not have been tested.
  const mustAnswer =
    /^(files|folders|search|changes|jobs|sheets|archives|trash|versions|comments|thumbnails)\./;
  expect(unanswered.filter((name) => mustAnswer.test(name))).toEqual([]);
}, 240_000);

test.each(Object.entries(FIXES))('the fix %s can still be taken out', (_name, [file, text]) => {
  expect(readFileSync(new URL(`../../${file}`, import.meta.url), 'utf8')).toContain(text);
});
