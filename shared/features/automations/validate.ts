import type { Automation } from '../../contract/automations.ts';
import type { Services } from '../../core/services.ts';
import { type Viewer, viewerOf } from '../../model/access/viewer.ts';
import type { Config } from '../../model/config/config.ts';
import { SYSTEM } from '../../model/files/caller.ts';
import { type Fault, invalid } from '../../util/errors.ts';
import { quote } from '../../util/text.ts';
import { requireShare } from '../objects/shares.ts';
import { allSteps, numberedSteps } from './branches.ts';
import { isBlocking } from './definitions.ts';
import { fault, faultsFrom } from './faults.ts';
import { filterFaults } from './filters.ts';
import { conditionFaults } from './steps/condition.ts';
import { stepTypeOf } from './steps/index.ts';
import { timeAfter } from './time/durations.ts';
import { triggerFaults } from './triggers/validate.ts';

function stepFaults(automation: Automation, viewer: Viewer): Fault[] {
  const keys = new Set<string | undefined>();
  return numberedSteps(automation).flatMap(([number, step]) => {
    const type = stepTypeOf(step);
    const faults = [
      ...type.validate(step, viewer),
      ...conditionFaults('if', step.if, viewer),
      ...faultsFrom('retry.delay', () => step.retry?.delay && timeAfter(0, step.retry.delay, 'UTC')),
    ];
    if (step.key !== undefined && keys.has(step.key))
      faults.push(fault('key', `Another step has the key ${quote(step.key)}.`, 'duplicate_key'));
    if (isBlocking(automation) && !type.mayBlock)
      faults.push(fault('type', `A blocking automation cannot have a ${step.type} step.`, 'not_blocking'));
    keys.add(step.key);
    return faults.map((found) => ({ ...found, detail: `Step ${number}: ${found.detail}` }));
  });
}

function sharesIn(automation: Automation): string[] {
  const { trigger } = automation;
  const source = trigger.type === 'schedule' ? trigger.source : undefined;
  const parts = [
    trigger,
    ...(source?.type === 'explicit' ? source.files : [source ?? {}]),
    ...allSteps(automation),
  ];
  return [...new Set(parts.flatMap((part) => (part as { share?: string }).share ?? []))];
}

/** Throws with everything that can be seen to be wrong before the automation runs. */
export function requireValid(services: Services, config: Config, automation: Automation): void {
  const viewer = viewerOf(config, SYSTEM);
  const faults = [
    ...triggerFaults(automation, viewer),
    ...filterFaults(automation.filter, viewer),
    ...stepFaults(automation, viewer),
    ...sharesIn(automation).flatMap((share) =>
      faultsFrom('share', () => requireShare(services, config, share)),
    ),
  ];
  if (faults.length > 0) throw invalid('invalid_automation', faults);
}
