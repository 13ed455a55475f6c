import { dataPrefixes } from '../../aws/keys.ts';
import { invoke, listing, objects, secrets, table } from '../../aws/topology/grants.ts';
import type { TopologyPart } from '../../aws/topology/part.ts';
import { keepsState, readsState } from '../../core/grants.ts';

export const SNAPSHOTS_PREFIX = 'search/';

/** The text of documents, and the index of its words. */
export const TEXTS_PREFIX = 'texts/';

/** Set on `tick` and `snapshot` in a deployment that wants ClickHouse. */
export const CLICKHOUSE_VARIABLE = 'FIELDSTONE_CLICKHOUSE';

export const FOLD_SECONDS = 240;

const readsIndex = [
  listing('data'),
  objects('data', dataPrefixes.feed, 'read'),
  objects('data', SNAPSHOTS_PREFIX, 'read'),
];

/** The most that a new account may ask for. */
const MEMORY_MB = 3008;

export const topology: TopologyPart = {
  functions: {
    search: {
      description: 'Answers searches from a copy of the files, in DuckDB or ClickHouse',
      trigger: { type: 'invoke' },
      memoryMb: MEMORY_MB,
      timeoutSeconds: 28,
      grants: [...readsState, ...readsIndex, table('files', 'read'), secrets('read')],
      duckDb: true,
    },
    snapshot: {
      description: 'Folds the change feed into a new snapshot, or follows it into ClickHouse',
      trigger: { type: 'invoke' },
      memoryMb: MEMORY_MB,
      timeoutSeconds: FOLD_SECONDS,
      grants: [
        ...keepsState,
        ...readsIndex,
        objects('data', SNAPSHOTS_PREFIX, 'write', 'multipart', 'delete'),
        objects('data', TEXTS_PREFIX, 'read'),
        objects('data', dataPrefixes.feed, 'delete'),
        secrets('read', 'write'),
      ],
      duckDb: true,
    },
  },
  needs: {
    api: [invoke('search'), objects('data', dataPrefixes.feed, 'read')],
    tick: [invoke('snapshot')],
    jobs: [invoke('search'), invoke('snapshot'), objects('data', dataPrefixes.expiring, 'multipart')],
  },
};
