import type { Viewer } from '../../access/viewer.ts';
import type { Step } from '../../contract/automations.ts';
import type { Fault } from '../../errors.ts';
import type { FieldstoneEvent } from '../../events/event.ts';
import type { Author } from '../../files/record.ts';
import type { Services } from '../../services.ts';

export interface StepContext {
  services: Services;
  event: FieldstoneEvent;
  /** Its operation id derives from the run and the step, so a step that is repeated takes effect once. */
  author: Author;
}

export interface StepType<S extends Step> {
  /** What can be seen to be wrong when the automation is saved. */
  validate(step: S, viewer: Viewer): Fault[];
  /** Answers the step's result. A `Problem` fails the run, and any other error has it tried again. */
  run(step: S, context: StepContext): Promise<unknown>;
}
