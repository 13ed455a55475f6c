import { runSimulation } from '@cloud-copilot/iam-simulate';
import { ACCOUNT } from '../../local/cloud/names.ts';
import { policiesOf, resolve } from './template.ts';

/** The needs that the functions' synthesized roles do not allow. */
export async function deniedAmong(template, needs) {
  const denied = [];
  for (const need of new Set(needs)) {
    const [name, action, resource] = need.split(' ');
    const simulation = {
      request: {
        principal: `arn:aws:iam::${ACCOUNT}:role/${name}`,
        action,
        resource: { resource, accountId: ACCOUNT },
        contextVariables: {},
      },
      identityPolicies: policiesOf(template, name).map((policy) => ({
        name,
        policy: resolve(template, policy),
      })),
      serviceControlPolicies: [],
      resourceControlPolicies: [],
    };
    const result = await runSimulation(simulation, {});
    if (result.overallResult !== 'Allowed')
      denied.push(`${need}: ${result.overallResult ?? JSON.stringify(result.errors)}`);
  }
  return denied;
}
