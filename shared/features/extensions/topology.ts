import { type FunctionName, invoke } from '../../aws/topology/grants.ts';
import type { TopologyPart } from '../../aws/topology/part.ts';
import { readsShares, writesFiles } from '../../core/grants.ts';

const writers: FunctionName[] = ['api', 'jobs', 'run', 'extract', 'configure'];

/** The functions that load the deployer's extensions. `dispatch` only looks at which events they want. */
export const extensible: FunctionName[] = [...writers, 'dispatch'];

export const topology: TopologyPart = {
  needs: {
    ...Object.fromEntries(writers.map((name) => [name, [...writesFiles, ...readsShares, invoke('search')]])),
    dispatch: [invoke('search')],
  },
};
