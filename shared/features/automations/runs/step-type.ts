import type { Retry } from '../../../contract/steps.ts';
import type { Viewer } from '../../../model/access/viewer.ts';
import type { Fault } from '../../../util/errors.ts';
import type { StepContext } from './step-context.ts';

export interface StepType<S> {
  /** It may be a step of a blocking automation, which must leave no trace when the write is refused. */
  mayBlock?: boolean;
  /** Applies to a `PassingFailure` in a step that has no policy of its own. */
  defaultRetry?: Retry;
  /** What can be seen to be wrong when the automation is saved. */
  validate(step: S, viewer: Viewer): Fault[];
  /**
   * Answers the step's result, or one of the classes below. A `Problem` fails the step. After any other error, or
   * a crash, it is called again, so it writes as `context.author()` and acts through `context.stage`.
   */
  run(step: S, context: StepContext): Promise<unknown>;
}

/** The step is to be called again, with its memo: at a time, or with `null` when what it waits for wakes the run. */
export class Pause {
  readonly until: number | null;

  constructor(until: number | null) {
    this.until = until;
  }
}

/** The step succeeded, and its `onReject` runs in place of the remaining steps. */
export class Rejection {
  readonly result: unknown;

  constructor(result: unknown) {
    this.result = result;
  }
}

/** The run is stopped, as if it were cancelled. */
export class Stop {
  readonly reason: string;

  constructor(reason: string) {
    this.reason = reason;
  }
}

/** The step succeeded, and the run ends with it. */
export class Halt {
  readonly result: unknown;

  constructor(result: unknown) {
    this.result = result;
  }
}
