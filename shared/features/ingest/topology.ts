import { type Grant, publish, secrets, send } from '../../aws/topology/grants.ts';
import type { TopologyPart } from '../../aws/topology/part.ts';
import { EVENT_SOURCE } from '../../aws/topology/resources.ts';
import { changesShares, readsShares, writesFiles } from '../../core/grants.ts';

/** CopyObject takes an object's annotations along, and is refused if the role may not. */
const copiesAnnotations: Grant = {
  resource: { type: 'bucket', name: 'files' },
  actions: ['s3:GetObjectAnnotation', 's3:PutObjectAnnotation'],
  prefix: '',
};

/** Old versions show what happened at a path between two looks, and are what a restore copies. */
const readsVersions: Grant[] = [
  { resource: { type: 'bucket', name: 'files' }, actions: ['s3:ListBucketVersions'] },
  {
    resource: { type: 'bucket', name: 'files' },
    actions: ['s3:GetObjectVersion', 's3:GetObjectVersionTagging', 's3:GetObjectVersionAnnotation'],
    prefix: '',
  },
];

/** A move gives the new object the ACL of the old. */
const copiesAcls: Grant = {
  resource: { type: 'bucket', name: 'files' },
  actions: ['s3:GetObjectAcl', 's3:PutObjectAcl'],
  prefix: '',
};

/** The secrets are those of shares on other stores. */
const opensObjects = [...readsShares, secrets('read')];

/** Whoever looks a path up may take its object in, and finishes any move that was cut short there. */
export const managesFiles = [
  ...writesFiles,
  ...changesShares,
  copiesAnnotations,
  copiesAcls,
  ...readsVersions,
  secrets('read'),
  send('ingest'),
  publish,
];

export const topology: TopologyPart = {
  functions: {
    ingest: {
      description: 'Makes the records agree with the buckets',
      trigger: { type: 'queue', queue: 'ingest', batchSize: 10, order: 30 },
      memoryMb: 1024,
      timeoutSeconds: 120,
      grants: [...managesFiles, send('jobs')],
      loops: true,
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
    mirroredFields: {
      bus: 'fieldstone',
      queue: 'ingest',
      pattern: () => ({ source: [EVENT_SOURCE], 'detail-type': ['schema.promoted'] }),
    },
  },
  needs: {
    api: [...managesFiles, secrets('write')],
    jobs: managesFiles,
    run: managesFiles,
    extract: opensObjects,
    relay: [send('ingest')],
  },
};
