import type { File } from '../../../shared/contract/files.ts';
import type { ThumbnailSize } from '../../../shared/contract/thumbnails.ts';
import { api } from '../api/client.ts';
import { contentKeyOf, mediumOf } from './kinds.ts';
import { type Picture, Pictures, usePictureFrom, type Wish } from './pictures.ts';

const MOST_AT_ONCE = 200;

/** Shorter than a signed URL lives. */
const URL_KEPT_MS = 9 * 60_000;
const FAILURE_KEPT_MS = 20_000;

/** While pictures arrive, the rest are asked for often. While none does, less and less so. */
const PAUSE_MS = { least: 200, most: 4000 };

/** Asks the API for all the thumbnails of one size that the screen lacks, in one request at a time. */
function fromApi(size: ThumbnailSize): Pictures {
  let [isBusy, pause] = [false, PAUSE_MS.least];
  let timer: number | undefined;
  let askedAt = 0;

  const ask = async (): Promise<void> => {
    const wishes = pictures.wishes().slice(0, MOST_AT_ONCE);
    if (isBusy || wishes.length === 0) return;
    [isBusy, askedAt] = [true, Date.now()];
    const items = await api.thumbnails.get({ body: { ids: wishes.map(({ file }) => file.id), size } }).then(
      (answer) => answer.items,
      () => undefined,
    );
    isBusy = false;
    for (const [index, { key }] of wishes.entries()) {
      const item = items?.[index];
      if (item?.status !== 'pending')
        pictures.set(key, item?.url ?? null, item ? URL_KEPT_MS : FAILURE_KEPT_MS);
    }
    const hasNews = items?.some(({ status }) => status !== 'pending');
    pause = hasNews ? PAUSE_MS.least : Math.min(PAUSE_MS.most, pause * 1.25);
    askIn(pause);
  };

  const askIn = (delay: number): void => {
    clearTimeout(timer);
    timer = window.setTimeout(ask, delay);
  };

  const pictures = new Pictures(() => {
    pause = PAUSE_MS.least;
    askIn(Math.max(0, askedAt + PAUSE_MS.least - Date.now()));
  });
  return pictures;
}

/** Tiles that pass by in a scroll are not drawn. */
const SETTLE_MS = 150;

/** Draws the tiles of videos and models here, one at a time. The code for it loads with the first. */
function drawnHere(): Pictures {
  let isBusy = false;
  let timer: number | undefined;

  const drawAll = async (): Promise<void> => {
    if (isBusy) return;
    isBusy = true;
    for (let wish: Wish | undefined = pictures.wishes()[0]; wish; wish = pictures.wishes()[0]) {
      const { key, file } = wish;
      await import('./tiles.ts')
        .then(({ drawTile }) => drawTile(file))
        .then(
          (tile) => pictures.set(key, tile && URL.createObjectURL(tile), Number.POSITIVE_INFINITY),
          () => pictures.set(key, null, URL_KEPT_MS),
        );
    }
    isBusy = false;
  };

  const pictures = new Pictures(() => {
    clearTimeout(timer);
    timer = window.setTimeout(drawAll, SETTLE_MS);
  });
  return pictures;
}

const fetched = { small: fromApi('small'), large: fromApi('large') };
const drawn = drawnHere();

/** With `draws`, videos and models have a picture too. That reads their content, which a mere list should not. */
export function useThumbnail(file: File, size: ThumbnailSize, { draws = false } = {}): Picture {
  const medium = mediumOf(file);
  const isFetched = medium === 'image' || medium === 'pdf';
  const isDrawn = draws && (medium === 'video' || medium === 'model');
  return usePictureFrom(isFetched ? fetched[size] : isDrawn ? drawn : undefined, contentKeyOf(file), file);
}
