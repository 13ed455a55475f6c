import type { Grant } from '../../aws/topology/grants.ts';
import type { Feature } from '../../core/feature.ts';

const bucket = { type: 'bucket', name: 'files' } as const;
const deletesVersions: Grant = { resource: bucket, actions: ['s3:DeleteObjectVersion'], prefix: '' };
const readsVersioning: Grant = { resource: bucket, actions: ['s3:GetBucketVersioning'] };

/** The contents that a file has had. */
export const versions: Feature = {
  topology: {
    needs: { api: [deletesVersions, readsVersioning], jobs: [deletesVersions], ingest: [deletesVersions] },
  },
  afterRelay: async (services, records) => (await import('./trail.ts')).extendTrails(services, records),
  timers: {
    spareCopies: async (services, id) => (await import('./remove.ts')).removeSpareCopies(services, id),
  },
};
