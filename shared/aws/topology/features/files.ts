import { changesShares, readsShares, writesFiles } from '../common-grants.ts';
import type { Feature } from '../feature.ts';

export const files: Feature = {
  functions: {
    ingest: {
      description: 'Makes the records agree with the buckets',
      trigger: { type: 'queue', queue: 'ingest', batchSize: 10 },
      memoryMb: 512,
      timeoutSeconds: 60,
      grants: [...writesFiles, ...readsShares],
    },
  },
  rules: {
    objectEvents: {
      bus: 'default',
      queue: 'ingest',
      pattern: ({ shareBuckets }) => ({
        source: ['aws.s3'],
        'detail-type': ['Object Created', 'Object Deleted'],
        detail: { bucket: { name: shareBuckets } },
      }),
    },
  },
  needs: { api: changesShares },
};
