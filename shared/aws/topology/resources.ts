import { dataPrefixes, EXPIRING_AFTER_DAYS } from '../keys.ts';

export interface TableDefinition {
  partitionKey: string;
  sortKey?: string;
  stream: boolean;
}

export const TTL_ATTRIBUTE = 'expiresAt';

export type TableName = 'files' | 'state';

export const tables: Record<TableName, TableDefinition> = {
  files: { partitionKey: 'id', stream: true },
  state: { partitionKey: 'pk', sortKey: 'sk', stream: false },
};

export interface BucketDefinition {
  /** Whether the bucket sends object events to the account's default bus. */
  events: boolean;
  expire: { prefix: string; days: number }[];
  /** How long replaced and deleted versions are kept. Without it they are kept for ever. */
  keepOldVersionsDays?: number;
}

export type BucketName = 'files' | 'data';

export const baseBuckets: Record<BucketName, BucketDefinition> = {
  files: { events: true, expire: [] },
  data: {
    events: false,
    expire: [{ prefix: dataPrefixes.expiring, days: EXPIRING_AFTER_DAYS }],
    keepOldVersionsDays: 7,
  },
};

export const ABORT_UPLOADS_AFTER_DAYS = 7;

/** The name of a queue in the topology. */
export type QueueName = string;

/** With the pauses of `retryDelaySeconds`, a message is tried for about half an hour. */
export const MAX_RECEIVES = 24;

/** No pause is so long that work would rest for two minutes after its obstacle is gone. */
export function retryDelaySeconds(receives: number): number {
  return Math.min(90, 3 ** (receives - 1));
}

/** How long a message stays hidden after its worker's last sign of life. */
export const HOLD_SECONDS = 45;

export const EVENT_SOURCE = 'fieldstone';
