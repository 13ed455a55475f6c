import { readsShares, writesFiles } from '../common-grants.ts';
import type { Feature } from '../feature.ts';
import { type FunctionName, invoke } from '../grants.ts';

/** The functions that load the deployer's extensions: those that write on someone's behalf. */
export const extensible: FunctionName[] = ['api', 'jobs', 'run', 'extract', 'configure'];

export const extensions: Feature = {
  functions: {},
  needs: Object.fromEntries(
    extensible.map((name) => [name, [...writesFiles, ...readsShares, invoke('search')]]),
  ),
};
