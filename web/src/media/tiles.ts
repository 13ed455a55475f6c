import type { File } from '../../../shared/contract/files.ts';
import { previewUrlOf } from './content.ts';
import { mediumOf } from './kinds.ts';

const TILE = { width: 480, height: 360 };
const VIDEO_WAIT_MS = 10_000;

/** A larger model is loaded only when somebody opens it. */
const MOST_MODEL_BYTES = 30_000_000;

function until(video: HTMLVideoElement, event: string): Promise<unknown> {
  return new Promise((resolve, reject) => {
    video.addEventListener(event, resolve, { once: true });
    video.addEventListener('error', reject, { once: true });
    setTimeout(reject, VIDEO_WAIT_MS);
  });
}

async function drawVideo(file: File): Promise<HTMLCanvasElement> {
  const video = document.createElement('video');
  Object.assign(video, { crossOrigin: 'anonymous', muted: true, playsInline: true, preload: 'metadata' });
  try {
    video.src = await previewUrlOf(file);
    await until(video, 'loadedmetadata');
    // Many videos begin in black.
    video.currentTime = Number.isFinite(video.duration) ? Math.min(3, video.duration / 4) : 0.1;
    await until(video, 'seeked');
    const height = Math.round((TILE.width * video.videoHeight) / video.videoWidth);
    const canvas = Object.assign(document.createElement('canvas'), { width: TILE.width, height });
    canvas.getContext('2d')?.drawImage(video, 0, 0, TILE.width, height);
    return canvas;
  } finally {
    // This ends the download.
    video.removeAttribute('src');
    video.load();
  }
}

export async function drawTile(file: File): Promise<Blob | null> {
  const isModel = mediumOf(file) === 'model';
  if (isModel && file.size > MOST_MODEL_BYTES) return null;
  const canvas = isModel
    ? await (await import('./models/still.ts')).drawStill(file, TILE)
    : await drawVideo(file);
  return new Promise((resolve) => canvas.toBlob(resolve, 'image/webp', 0.9));
}
