import { limits } from '../limits.ts';
import { inThread } from '../reading/reading-threads.ts';
import type { Extractor } from './extractor.ts';

export const photos: Extractor = {
  gives: {
    'image.width': 'number',
    'image.height': 'number',
    'image.takenAt': 'time',
    'image.camera': 'text',
    'image.lens': 'text',
    'image.location': 'location',
    'image.keywords': 'texts',
    'image.title': 'text',
    'image.caption': 'text',
    'image.creator': 'text',
    'image.copyright': 'text',
    'image.rating': 'number',
  },
  kinds: ['image'],

  async read({ source, deadline, room }) {
    // No pixel is decoded, and the tags of even the largest photos come first.
    return inThread('photo', await source.head(limits.documentBytes), { deadline, room });
  },
};
