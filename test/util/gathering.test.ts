import { expect, test } from 'vitest';
import { gathering } from '../../shared/util/gathering.ts';

function summing() {
  const calls = [];
  const sum = gathering(async (numbers) => {
    calls.push(numbers);
    if (numbers.includes(13)) throw new Error('Unlucky.');
    return numbers.reduce((total, number) => total + number, 0);
  });
  return { calls, sum };
}

test('calls of one turn are made together, and a later one by itself', async () => {
  const { calls, sum } = summing();
  expect(await Promise.all([sum([1]), sum([2, 3])])).toEqual([6, 6]);
  expect(await sum([4])).toBe(4);
  expect(calls).toEqual([[1, 2, 3], [4]]);
});

test("one call's fault fails no other", async () => {
  const { sum } = summing();
  const outcomes = await Promise.allSettled([sum([1]), sum([13]), sum([2])]);
  expect(outcomes.map(({ value, reason }) => value ?? reason.message)).toEqual([1, 'Unlucky.', 2]);
});
