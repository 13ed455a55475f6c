import { Readable } from 'node:stream';
import type { ReadableStream } from 'node:stream/web';
import { type IAudioMetadata, parseStream } from 'music-metadata';
import { exactly, type Reading, Unreadable } from '../findings.ts';

/** For MP4 the library gives the duration of the sound, so a silent film has only that of its tracks. */
function durationOf({ format }: IAudioMetadata): number | undefined {
  const tracks = format.trackInfo.map(({ duration }) => duration ?? 0);
  return Math.max(format.duration || 0, ...tracks) || undefined;
}

const TRACK_HEADER_BYTES = 100;
const ONE = 0x10000;

/** Whether a track header of MP4 in these bytes turns its picture by a quarter, as phones held upright do. */
function hasQuarterTurn(bytes: Buffer): boolean {
  for (let at = bytes.indexOf('tkhd'); at !== -1; at = bytes.indexOf('tkhd', at + 1)) {
    const matrix = at + (bytes[at + 4] === 1 ? 56 : 44);
    if (matrix + 8 > bytes.length) return false;
    if (bytes.readInt32BE(matrix) === 0 && Math.abs(bytes.readInt32BE(matrix + 4)) === ONE) return true;
  }
  return false;
}

export async function readMedia(
  content: ReadableStream<Uint8Array>,
  name: string,
  size: number,
): Promise<Reading> {
  // The library does not tell how a track is turned, so the bytes are watched as they pass.
  let isTurned = false;
  async function* watched(): AsyncGenerator<Uint8Array> {
    let tail = Buffer.alloc(0);
    for await (const chunk of content) {
      const bytes = Buffer.concat([tail, chunk]);
      isTurned ||= hasQuarterTurn(bytes);
      tail = bytes.subarray(-TRACK_HEADER_BYTES);
      yield chunk;
    }
  }
  const stream = Readable.from(watched(), { objectMode: false });
  try {
    const metadata = await parseStream(stream, { path: name, size }, { duration: true, skipCovers: true });
    const seconds = durationOf(metadata);
    const video = metadata.format.trackInfo.find((track) => track.video)?.video;
    if (!seconds && !video) throw new Unreadable('broken', 'It states no duration.');
    const findings = exactly('media', {
      'media.duration': seconds && Math.round(seconds * 1000) / 1000,
      'media.width': isTurned ? video?.pixelHeight : video?.pixelWidth,
      'media.height': isTurned ? video?.pixelWidth : video?.pixelHeight,
    });
    return { findings };
  } finally {
    stream.destroy();
  }
}
