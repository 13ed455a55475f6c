import { readsShares, writesFiles } from '../../aws/topology/common-grants.ts';
import { type FunctionName, invoke } from '../../aws/topology/grants.ts';
import type { Feature } from '../../aws/topology/part.ts';

const writers: FunctionName[] = ['api', 'jobs', 'run', 'extract', 'configure'];

/** The functions that load the deployer's extensions. `dispatch` only looks at which events they want. */
export const extensible: FunctionName[] = [...writers, 'dispatch'];

export const extensions: Feature = {
  functions: {},
  needs: {
    ...Object.fromEntries(writers.map((name) => [name, [...writesFiles, ...readsShares, invoke('search')]])),
    dispatch: [invoke('search')],
  },
};
