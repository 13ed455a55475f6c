import type { CSSProperties } from 'react';
import type { DocumentPage } from '../../../shared/contract/review.ts';
import type { Box } from '../../../shared/contract/values.ts';

/** A box on the page as it is shown, which is after its turn. */
export function upright(box: Box, { turn }: DocumentPage): Box {
  let turned = box;
  for (let degrees = 0; degrees < turn; degrees += 90) {
    const { left, top, right, bottom } = turned;
    turned = { page: box.page, left: 1 - bottom, top: left, right: 1 - top, bottom: right };
  }
  return turned;
}

export function around([first, ...others]: [Box, ...Box[]]): Box {
  return others.reduce(
    (all, box) => ({
      page: all.page,
      left: Math.min(all.left, box.left),
      top: Math.min(all.top, box.top),
      right: Math.max(all.right, box.right),
      bottom: Math.max(all.bottom, box.bottom),
    }),
    first,
  );
}

export function isInside(word: Box, box: Box | undefined): boolean {
  const [x, y] = [(word.left + word.right) / 2, (word.top + word.bottom) / 2];
  return box?.page === word.page && x >= box.left && x <= box.right && y >= box.top && y <= box.bottom;
}

export function placed({ left, top, right, bottom }: Box): CSSProperties {
  return {
    left: `${100 * left}%`,
    top: `${100 * top}%`,
    width: `${100 * (right - left)}%`,
    height: `${100 * (bottom - top)}%`,
  };
}
