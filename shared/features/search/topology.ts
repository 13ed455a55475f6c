import { dataPrefixes } from '../../aws/keys.ts';
import { keepsState, readsState } from '../../aws/topology/common-grants.ts';
import { invoke, listing, objects, table } from '../../aws/topology/grants.ts';
import type { Feature } from '../../aws/topology/part.ts';

const readsIndex = [
  listing('data'),
  objects('data', dataPrefixes.feed, 'read'),
  objects('data', dataPrefixes.snapshots, 'read'),
];

/** The most that a new account may ask for. */
const MEMORY_MB = 3008;

export const search: Feature = {
  functions: {
    search: {
      description: 'Answers searches from a copy of the files in DuckDB',
      trigger: { type: 'invoke' },
      memoryMb: MEMORY_MB,
      timeoutSeconds: 28,
      grants: [...readsState, ...readsIndex, table('files', 'read')],
      duckDb: true,
    },
    snapshot: {
      description: 'Folds the change feed into a new Parquet snapshot',
      trigger: { type: 'invoke' },
      memoryMb: MEMORY_MB,
      timeoutSeconds: 240,
      grants: [
        ...keepsState,
        ...readsIndex,
        objects('data', dataPrefixes.snapshots, 'write', 'delete'),
        objects('data', dataPrefixes.feed, 'delete'),
      ],
      duckDb: true,
    },
  },
  needs: {
    api: [invoke('search'), objects('data', dataPrefixes.feed, 'read')],
    jobs: [invoke('search'), invoke('snapshot'), objects('data', dataPrefixes.expiring, 'multipart')],
  },
};
