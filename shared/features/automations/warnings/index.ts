import type { Automation } from '../../../contract/automations.ts';
import type { Warning } from '../../../contract/common.ts';
import { viewerOf } from '../../../model/access/viewer.ts';
import type { Config } from '../../../model/config/config.ts';
import { SYSTEM } from '../../../model/files/caller.ts';
import { distinctBy } from '../../../util/collections.ts';
import { numberedSteps } from '../branches.ts';
import { peopleWarnings } from './people.ts';
import { stepWarnings } from './steps.ts';
import { templateWarnings } from './templates.ts';
import { triggerWarnings } from './trigger.ts';

/** What a valid automation does that its author probably does not mean. */
export function warningsAbout(config: Config, automation: Automation): Warning[] {
  const viewer = viewerOf(config, SYSTEM);
  const subject = { viewer, automation };
  const ofSteps = numberedSteps(automation).flatMap(([number, step]) =>
    [
      ...stepWarnings(step, subject),
      ...templateWarnings(step, subject),
      ...peopleWarnings(step, subject),
    ].map(({ code, detail }) => ({ code, detail: `Step ${number}: ${detail}` })),
  );
  return distinctBy([...triggerWarnings(subject), ...ofSteps], ({ detail }) => detail);
}
