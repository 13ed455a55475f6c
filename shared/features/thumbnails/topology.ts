import { dataPrefixes } from '../../aws/keys.ts';
import { objects, send, table } from '../../aws/topology/grants.ts';
import type { TopologyPart } from '../../aws/topology/part.ts';
import { keepsState, readsShares } from '../../core/grants.ts';

export const THUMBNAILS_PREFIX = `${dataPrefixes.expiring}thumbnails/`;

const dropsThumbnails = objects('data', THUMBNAILS_PREFIX, 'delete');

export const topology: TopologyPart = {
  functions: {
    thumbnail: {
      description: 'Draws the thumbnails that somebody has asked for',
      trigger: { type: 'queue', queue: 'thumbnails', batchSize: 10, order: 45 },
      memoryMb: 2048,
      timeoutSeconds: 120,
      grants: [...keepsState, table('files', 'read'), ...readsShares, dropsThumbnails],
      workers: ['shared/features/thumbnails/drawing/drawing-worker.ts'],
      packages: ['sharp', '@hyzyla/pdfium', 'heic-decode'],
    },
  },
  needs: { api: [send('thumbnails')], relay: [dropsThumbnails] },
};
