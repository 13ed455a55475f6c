import { keepsState, writesFiles } from '../common-grants.ts';
import type { Feature } from '../feature.ts';
import { publish, send } from '../grants.ts';
import { EVENT_SOURCE } from '../resources.ts';

export const automations: Feature = {
  functions: {
    dispatch: {
      description: 'Starts a run for each automation that an event triggers',
      trigger: { type: 'queue', queue: 'dispatch', batchSize: 10 },
      memoryMb: 512,
      timeoutSeconds: 30,
      grants: [...keepsState, send('run')],
      loops: true,
    },
    run: {
      description: 'Executes the steps of runs',
      trigger: { type: 'queue', queue: 'run', batchSize: 10 },
      memoryMb: 1024,
      timeoutSeconds: 120,
      grants: [...writesFiles, send('run'), publish],
      loops: true,
    },
  },
  rules: {
    automationEvents: { bus: 'fieldstone', queue: 'dispatch', pattern: () => ({ source: [EVENT_SOURCE] }) },
  },
};
