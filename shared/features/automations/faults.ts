import type * as z from 'zod';
import { type Fault, Problem } from '../../util/errors.ts';

/** Fails a step. */
export function failure(code: string, detail: string): Problem {
  return new Problem(422, code, detail);
}

/** A failure outside Fieldstone that may well be over at the next attempt. */
export class PassingFailure extends Problem {
  constructor(detail: string) {
    super(422, 'unavailable', detail);
  }
}

/** A refusal that waiting will not mend. The API's callers are told to try again when something is busy, and so do runs. */
export function isFinal(error: unknown): error is Problem {
  return error instanceof Problem && error.status !== 429 && error.status < 500 && error.code !== 'path_busy';
}

export function fault(field: string, detail: string, code = 'invalid_value'): Fault {
  return { field, code, detail };
}

/** What a check refuses, as a list that can join others. */
export function faultsFrom(field: string, check: () => unknown): Fault[] {
  try {
    check();
    return [];
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    return error.errors.length > 0 ? error.errors : [fault(field, error.message, error.code)];
  }
}

/** Holds what a template or a script produced to a schema of the contract. */
export function readAs<T>(schema: z.ZodType<T>, input: unknown): T {
  const { success, data, error } = schema.safeParse(input);
  if (success) return data;
  const details = error.issues.map(({ path, message }) =>
    path.length > 0 ? `${path.join('.')}: ${message}` : message,
  );
  throw failure('invalid_value', details.slice(0, 3).join('; '));
}
