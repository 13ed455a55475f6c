import type { Step, StepOf } from '../../../contract/steps.ts';
import type { StepType } from '../runs/step-type.ts';
import { approval } from './approval.ts';
import { call } from './call.ts';
import { condition } from './condition.ts';
import { createFolder } from './create-folder.ts';
import { deleteFiles } from './delete.ts';
import { email } from './email.ts';
import { emit } from './emit.ts';
import { extension } from './extension.ts';
import { fail } from './fail.ts';
import { http } from './http.ts';
import { log } from './log.ts';
import { requestFile, requestMove } from './request.ts';
import { script } from './script.ts';
import { search } from './search.ts';
import { setFields } from './set-fields.ts';
import { transfer } from './transfer.ts';
import { wait } from './wait.ts';

/** Runs, dry runs, blocking and validation know a step only through its entry here. */
const stepTypes: { [T in Step['type']]: StepType<StepOf<T>> } = {
  setFields,
  script,
  condition,
  search,
  call,
  wait,
  fail,
  log,
  emit,
  email,
  http,
  createFolder,
  copy: transfer,
  move: transfer,
  delete: deleteFiles,
  requestFile,
  requestMove,
  approval,
  extension,
};

export function stepTypeOf(step: Step): StepType<Step> {
  return stepTypes[step.type];
}
