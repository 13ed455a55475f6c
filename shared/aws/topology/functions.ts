import { dataPrefixes } from '../keys.ts';
import type { FunctionName, Grant } from './grants.ts';
import { consume, invoke, listing, objects, publish, send, supervise, table } from './grants.ts';
import { type QueueName, queueNames } from './resources.ts';

export type Trigger =
  | { type: 'http' }
  | { type: 'queue'; queue: QueueName; batchSize: number }
  | { type: 'stream'; batchSize: number; maxRecordAgeHours: number }
  | { type: 'minute' }
  | { type: 'invoke' };

export interface FunctionDefinition {
  description: string;
  trigger: Trigger;
  memoryMb: number;
  timeoutSeconds: number;
  grants: Grant[];
  /** The function loads DuckDB, so it is built for x86_64 and gets room in its temporary folder. */
  duckDb?: boolean;
  /** The function is part of a cycle whose length Fieldstone caps itself, so Lambda must not cut it off. */
  loops?: boolean;
  /** Source files that run as worker threads. Each is bundled apart, and found with `workerUrl`. */
  workers?: string[];
  /** Packages that read their own files, and so are copied beside the bundle with their dependencies. */
  packages?: string[];
}

const readsState = [
  table('state', 'read', 'query'),
  objects('data', dataPrefixes.blobs, 'read'),
  objects('data', dataPrefixes.expiring, 'read'),
];

const keepsState = [
  ...readsState,
  table('state', 'write'),
  objects('data', dataPrefixes.blobs, 'write'),
  objects('data', dataPrefixes.expiring, 'write'),
];

const writesFiles = [...keepsState, table('files', 'read', 'put')];
const readsShares = [listing('files'), objects('files', '', 'read')];
const readsIndex = [
  listing('data'),
  objects('data', dataPrefixes.feed, 'read'),
  objects('data', dataPrefixes.snapshots, 'read'),
];

export const functions: Record<FunctionName, FunctionDefinition> = {
  api: {
    description: 'Serves the HTTP API',
    trigger: { type: 'http' },
    memoryMb: 1024,
    timeoutSeconds: 29,
    grants: [
      ...writesFiles,
      ...readsShares,
      objects('files', '', 'write'),
      listing('data'),
      objects('data', dataPrefixes.parked, 'read', 'delete'),
      ...queueNames.flatMap(supervise),
      invoke('search'),
      invoke('relay'),
      publish,
    ],
  },
  ingest: {
    description: 'Makes the records agree with the buckets',
    trigger: { type: 'queue', queue: 'ingest', batchSize: 10 },
    memoryMb: 512,
    timeoutSeconds: 60,
    grants: [...writesFiles, ...readsShares],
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
  jobs: {
    description: 'Works through long jobs, a slice at a time',
    trigger: { type: 'queue', queue: 'jobs', batchSize: 1 },
    memoryMb: 1024,
    timeoutSeconds: 360,
    grants: [...writesFiles, table('files', 'scan'), send('jobs'), invoke('search'), invoke('snapshot')],
    loops: true,
  },
  search: {
    description: 'Answers searches from a copy of the files in DuckDB',
    trigger: { type: 'invoke' },
    // The most that a new account may ask for.
    memoryMb: 3008,
    timeoutSeconds: 28,
    grants: [...readsState, ...readsIndex, table('files', 'read')],
    duckDb: true,
  },
  snapshot: {
    description: 'Folds the change feed into a new Parquet snapshot',
    trigger: { type: 'invoke' },
    memoryMb: 3008,
    timeoutSeconds: 240,
    grants: [
      ...keepsState,
      ...readsIndex,
      objects('data', dataPrefixes.snapshots, 'write', 'delete'),
      objects('data', dataPrefixes.feed, 'delete'),
    ],
    duckDb: true,
  },
  tick: {
    description: 'Sends the timers that are due',
    trigger: { type: 'minute' },
    memoryMb: 256,
    timeoutSeconds: 55,
    grants: [...keepsState, ...queueNames.map(send), publish],
  },
  token: {
    description: 'Mints an admin token for whoever IAM lets invoke it',
    trigger: { type: 'invoke' },
    memoryMb: 256,
    timeoutSeconds: 30,
    grants: [...keepsState, publish],
  },
};

export const functionNames = Object.keys(functions) as FunctionName[];

/** A function's own grants, and those that its trigger needs. */
export function grantsOf(name: FunctionName): Grant[] {
  const { grants, trigger } = functions[name];
  return trigger.type === 'queue' ? [...grants, consume(trigger.queue)] : grants;
}

/** Six times the consumer's timeout, as Lambda advises. */
export function visibilitySeconds(queue: QueueName): number {
  const consumer = Object.values(functions).find(
    ({ trigger }) => trigger.type === 'queue' && trigger.queue === queue,
  );
  if (!consumer) throw new Error(`No function consumes the queue ${queue}.`);
  return 6 * consumer.timeoutSeconds;
}
