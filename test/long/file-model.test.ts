import { test } from 'vitest';
import { checkAgainstModel } from '../features/ingest/model.ts';
import { useSystem } from '../support/system.ts';

const system = useSystem();
const [seed, numRuns] = [Number(process.env.MODEL_SEED ?? 1), Number(process.env.MODEL_RUNS ?? 200)];

test(`${numRuns} random histories end with records equal to the bucket, and no value on the wrong file`, () =>
  checkAgainstModel(system, { seed, numRuns }));
