import { dataPrefixes } from '../aws/keys.ts';
import { invoke, listing, objects, publish, send, table } from '../aws/topology/grants.ts';
import type { TopologyPart } from '../aws/topology/part.ts';
import { keepsState, writesFiles } from './grants.ts';

export const coreTopology: TopologyPart = {
  functions: {
    api: {
      description: 'Serves the HTTP API',
      trigger: { type: 'http' },
      memoryMb: 1024,
      timeoutSeconds: 29,
      grants: [
        ...writesFiles,
        table('files', 'scan'),
        listing('data'),
        objects('data', dataPrefixes.parked, 'read', 'delete'),
        invoke('relay'),
        publish,
      ],
    },
    relay: {
      description: 'Carries changes of files to history, the change feed and the bus',
      trigger: { type: 'stream', batchSize: 100, maxRecordAgeHours: 12 },
      memoryMb: 1024,
      timeoutSeconds: 120,
      grants: [
        ...keepsState,
        objects('data', dataPrefixes.feed, 'write'),
        objects('data', dataPrefixes.parked, 'write'),
        publish,
      ],
    },
    jobs: {
      description: 'Works through long jobs, a slice at a time',
      // A crawl leaves one worker to other jobs, and still has two.
      trigger: { type: 'queue', queue: 'jobs', batchSize: 1, order: 20, minWorkers: 3 },
      memoryMb: 1024,
      timeoutSeconds: 360,
      grants: [...writesFiles, table('files', 'scan'), send('jobs'), publish],
      loops: true,
    },
    tick: {
      description: 'Sends the timers that are due',
      trigger: { type: 'minute' },
      memoryMb: 256,
      timeoutSeconds: 55,
      grants: [...keepsState, publish],
    },
    configure: {
      description: 'Applies the folder of configuration that a deploy brings',
      trigger: { type: 'invoke' },
      memoryMb: 1024,
      timeoutSeconds: 120,
      grants: [...keepsState, send('jobs'), publish],
    },
    token: {
      description: 'Mints an admin token for whoever IAM lets invoke it',
      trigger: { type: 'invoke' },
      memoryMb: 256,
      timeoutSeconds: 30,
      grants: [...keepsState, publish],
    },
  },
};
