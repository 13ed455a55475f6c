import type { Page } from '../text/layout.ts';
import type { Picture } from './picture.ts';
import { pageFrom } from './scanned-page.ts';

/** How scans are read. */
export interface Scanning {
  /** With `light`, Tesseract reads alone. */
  engine: 'full' | 'light';
  /** Epoch milliseconds. No page is begun that would not be done by then. */
  deadline: number;
}

/** An A4 page at 300 dpi, and at 200. More pixels only cost time and memory. */
export const MOST_PIXELS = { full: 9_000_000, light: 3_900_000 };

/** Too small to hold a line of print. */
const MIN_SIDE = 64;

export async function recognize(picture: Picture, { engine }: Scanning): Promise<Page> {
  const { width, height } = picture;
  if (Math.min(width, height) < MIN_SIDE) return { width, height, pieces: [] };
  if (engine === 'light') return (await import('./light.ts')).readLightly(picture);
  return pageFrom(picture, await (await import('./two-readers.ts')).readTwice(picture));
}
