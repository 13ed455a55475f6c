import { Readable } from 'node:stream';
import { inThread } from '../reading/reading-threads.ts';
import type { Extractor } from './extractor.ts';

export const media: Extractor = {
  gives: { 'media.duration': 'number', 'media.width': 'number', 'media.height': 'number' },
  kinds: ['media'],

  async read({ source, deadline, room }) {
    const stream = await source.stream();
    const content = Readable.toWeb(stream, { strategy: { highWaterMark: 4 } });
    try {
      const { name, size } = source;
      return await inThread('media', { content, name, size }, { deadline, room, transfer: [content] });
    } catch (error) {
      // A connection that broke is no fault of the file's. An abort is the parser giving up.
      throw stream.errored && stream.errored.name !== 'AbortError' ? stream.errored : error;
    } finally {
      stream.destroy();
    }
  },
};
