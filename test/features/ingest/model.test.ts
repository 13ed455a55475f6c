import { test } from 'vitest';
import { useSystem } from '../../support/system.ts';
import { checkAgainstModel } from './model.ts';

const system = useSystem();

test('random puts, moves, copies and deletes end with records equal to the bucket, and no value on the wrong file', () =>
  checkAgainstModel(system, { seed: 4, numRuns: 10 }));
