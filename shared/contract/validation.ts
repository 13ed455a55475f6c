import type * as z from 'zod';
import { type Fault, refused } from '../util/errors.ts';

function faultsOf(issue: z.core.$ZodIssue, whole: string): Fault[] {
  const nameOf = (path: PropertyKey[]): string => path.map(String).join('.') || whole;
  if (issue.code === 'unrecognized_keys') {
    return issue.keys.map((key) => ({
      field: nameOf([...issue.path, key]),
      code: 'unknown_property',
      detail: 'There is no such property.',
    }));
  }
  // Of a union's branches, the one that has the right shape knows best what is wrong.
  const isOtherShape = (issues: z.core.$ZodIssue[]): boolean =>
    issues.some(({ code, path }) => code === 'invalid_type' && path.length === 0);
  const inner =
    (issue.code === 'invalid_key' && issue.issues) ||
    (issue.code === 'invalid_union' && issue.errors.find((issues) => !isOtherShape(issues)));
  if (inner)
    return inner.flatMap((cause) => faultsOf({ ...cause, path: [...issue.path, ...cause.path] }, whole));

  if (issue.code === 'invalid_type' && issue.input === undefined) {
    return [{ field: nameOf(issue.path), code: 'required', detail: 'It is required.' }];
  }
  const code = issue.code === 'invalid_type' ? 'wrong_type' : 'invalid_value';
  return [{ field: nameOf(issue.path), code, detail: issue.message.replace(/\.?$/, '.') }];
}

/** Throws a problem of this status with every fault. `whole` names the input itself. */
export function parse<T>(schema: z.ZodType<T>, input: unknown, status: number, whole: string): T {
  const { success, data, error } = schema.safeParse(input, { reportInput: true });
  if (success) return data;
  throw refused(
    status,
    'invalid_request',
    error.issues.flatMap((issue) => faultsOf(issue, whole)),
  );
}

export function parseBody<T>(schema: z.ZodType<T>, body: unknown): T {
  return parse(schema, body, 422, 'body');
}
