import type { Services } from '../../core/services.ts';
import { Viewer } from '../../model/access/viewer.ts';
import type { Config } from '../../model/config/config.ts';
import { SYSTEM } from '../../model/files/caller.ts';
import { and, type Condition, not, or } from '../../model/filter/condition.ts';
import { type FlagRule, flagRulesOf } from '../../model/flags/flag-rules.ts';
import { sameValue } from '../../model/values/value.ts';
import { ask } from './query.ts';

function rulesByFlag(config: Config): Map<string, FlagRule[]> {
  return Map.groupBy(flagRulesOf(new Viewer(config, SYSTEM)), ({ subject, code }) => `${subject} ${code}`);
}

function anyOf(rules: FlagRule[] = []): Condition {
  return or(...rules.map(({ holds }) => holds));
}

/** How many files have a flag under `after` that they lack under `before`. */
export async function countNewlyFlagged(services: Services, before: Config, after: Config): Promise<number> {
  const earlier = rulesByFlag(before);
  const gains = [...rulesByFlag(after)]
    .filter(([flag, rules]) => !sameValue(rules, earlier.get(flag)))
    .map(([flag, rules]) => and(anyOf(rules), not(anyOf(earlier.get(flag)))));
  if (gains.length === 0) return 0;
  const [count = 0] = await ask(services, 'counts', { where: or(...gains), conditions: [and()], fresh: [] });
  return count;
}
