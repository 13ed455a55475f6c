import { invoke, publish, secrets, send, sendMail, table } from '../../aws/topology/grants.ts';
import type { TopologyPart } from '../../aws/topology/part.ts';
import { EVENT_SOURCE } from '../../aws/topology/resources.ts';
import { keepsState, readsShares, writesFiles } from '../../core/grants.ts';
import { readsTexts } from '../extraction/topology.ts';

const runsScripts = {
  workers: ['shared/features/automations/scripts/script-worker.ts'],
  packages: ['@jitl/quickjs-ng-wasmfile-release-sync'],
};

const readsFiles = [...keepsState, table('files', 'read')];
const startsWork = [send('run'), send('trigger'), send('jobs')];

export const topology: TopologyPart = {
  functions: {
    dispatch: {
      description: 'Starts a run for each automation that an event triggers',
      trigger: { type: 'queue', queue: 'dispatch', batchSize: 10, order: 60 },
      memoryMb: 512,
      timeoutSeconds: 30,
      grants: [...readsFiles, ...readsShares, ...startsWork, secrets('read'), publish],
      loops: true,
    },
    trigger: {
      description: 'Fires schedules, dates and deadlines when they are due, and sends notifications',
      trigger: { type: 'queue', queue: 'trigger', batchSize: 10, order: 50, appointments: true },
      memoryMb: 1024,
      timeoutSeconds: 120,
      grants: [...readsFiles, ...startsWork, invoke('search'), publish],
      loops: true,
    },
    run: {
      description: 'Executes the steps of runs',
      trigger: { type: 'queue', queue: 'run', batchSize: 10, order: 70 },
      // A whole vCPU, and room for ten scripts at their limit.
      memoryMb: 1769,
      timeoutSeconds: 180,
      grants: [
        ...writesFiles,
        send('run'),
        send('trigger'),
        invoke('search'),
        secrets('read'),
        publish,
        sendMail,
      ],
      loops: true,
      ...runsScripts,
    },
    hook: {
      description: 'Runs blocking automations and dry runs, and may change no file',
      trigger: { type: 'invoke' },
      memoryMb: 1769,
      timeoutSeconds: 25,
      grants: [...readsFiles, ...readsShares, ...readsTexts, invoke('search'), secrets('read')],
      ...runsScripts,
    },
  },
  rules: {
    automationEvents: { bus: 'fieldstone', queue: 'dispatch', pattern: () => ({ source: [EVENT_SOURCE] }) },
  },
  needs: {
    api: [invoke('hook'), secrets('read', 'write')],
    jobs: [invoke('hook'), send('run'), send('trigger')],
  },
};
