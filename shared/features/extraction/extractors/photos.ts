import { limits } from '../limits.ts';
import { inThread } from '../reading/reading-threads.ts';
import type { Extractor } from './extractor.ts';

export const photos: Extractor = {
  gives: {
    'image.width': 'number',
    'image.height': 'number',
    'image.takenAt': 'time',
    'image.camera': 'text',
    'image.location': 'location',
  },

  async read({ source, deadline }) {
    if (source.kind !== 'image') return { findings: {} };
    // No pixel is decoded, and the tags of even the largest photos come first.
    return inThread('photo', await source.head(limits.documentBytes), { deadline });
  },
};
