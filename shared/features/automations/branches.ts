import type { Automation } from '../../contract/automations.ts';
import type { Step } from '../../contract/steps.ts';

export type BranchName = 'onFailure' | 'onReject';

export function branchOf(step: Step | undefined, name: BranchName): Step[] {
  if (name === 'onFailure') return step?.onFailure ?? [];
  return (step?.type === 'approval' && step.onReject) || [];
}

/** Every step with its number, those in branches too. */
export function numberedSteps({ steps }: Pick<Automation, 'steps'>): [number: string, step: Step][] {
  return steps.flatMap((step, index) => {
    const numbered = (name: BranchName): [string, Step][] =>
      branchOf(step, name).map((inner, at) => [`${index + 1}.${at + 1}`, inner]);
    return [[`${index + 1}`, step] as [string, Step], ...numbered('onReject'), ...numbered('onFailure')];
  });
}

export function allSteps(automation: Pick<Automation, 'steps'>): Step[] {
  return numberedSteps(automation).map(([, step]) => step);
}
