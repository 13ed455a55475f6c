import { setImmediate as nextTurn } from 'node:timers/promises';

/**
 * Joins the calls that are made in one turn of the event loop, as they are by the messages of one batch.
 * If the joint call fails, each is made again by itself, so that one's fault never fails the others.
 * `work` must therefore be safe to repeat.
 */
export function gathering<Input, Result>(
  work: (inputs: Input[]) => Promise<Result>,
): (inputs: Input[]) => Promise<Result> {
  let open: { calls: Input[][]; result: Promise<Result> } | undefined;
  const begin = (): NonNullable<typeof open> => {
    const calls: Input[][] = [];
    const result = nextTurn().then(() => {
      open = undefined;
      return work(calls.flat());
    });
    return { calls, result };
  };

  return async (inputs) => {
    if (inputs.length === 0) return work(inputs);
    open ??= begin();
    const { calls, result } = open;
    calls.push(inputs);
    try {
      return await result;
    } catch (error) {
      if (calls.length === 1) throw error;
      return work(inputs);
    }
  };
}
