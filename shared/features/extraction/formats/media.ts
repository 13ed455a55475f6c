import { Readable } from 'node:stream';
import type { ReadableStream } from 'node:stream/web';
import { type IAudioMetadata, parseStream } from 'music-metadata';
import { exactly, type Reading, Unreadable } from '../findings.ts';

/** For MP4 the library gives the duration of the sound, so a silent film has only that of its tracks. */
function durationOf({ format }: IAudioMetadata): number | undefined {
  const tracks = format.trackInfo.map(({ duration }) => duration ?? 0);
  return Math.max(format.duration || 0, ...tracks) || undefined;
}

export async function readMedia(
  content: ReadableStream<Uint8Array>,
  name: string,
  size: number,
): Promise<Reading> {
  const stream = Readable.fromWeb(content);
  try {
    const seconds = durationOf(
      await parseStream(stream, { path: name, size }, { duration: true, skipCovers: true }),
    );
    if (!seconds) throw new Unreadable('broken', 'It states no duration.');
    return { findings: exactly('media', { 'media.duration': Math.round(seconds * 1000) / 1000 }) };
  } finally {
    stream.destroy();
  }
}
