import { dataPrefixes } from '../aws/keys.ts';
import { listing, objects, table } from '../aws/topology/grants.ts';

export const readsState = [
  table('state', 'read', 'query'),
  objects('data', dataPrefixes.blobs, 'read'),
  objects('data', dataPrefixes.expiring, 'read'),
];

export const keepsState = [
  ...readsState,
  table('state', 'write'),
  objects('data', dataPrefixes.blobs, 'write'),
  objects('data', dataPrefixes.expiring, 'write'),
];

export const writesFiles = [...keepsState, table('files', 'read', 'put')];

/** Grants on the bucket `files` hold for the bucket and prefix of every share. */
export const readsShares = [listing('files'), objects('files', '', 'read')];
export const changesShares = [...readsShares, objects('files', '', 'write', 'multipart', 'tag', 'delete')];
