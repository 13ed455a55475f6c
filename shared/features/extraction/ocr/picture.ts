import sharp, { type Sharp } from 'sharp';

/** Shades of grey, one byte for each pixel. */
export interface Picture {
  data: Uint8Array;
  width: number;
  height: number;
}

/** A rectangle by its centre. Its `angle` is in radians, clockwise, and its `length` runs that way. */
export interface Strip {
  x: number;
  y: number;
  length: number;
  height: number;
  angle: number;
}

sharp.cache(false);
sharp.concurrency(1);

export async function toPicture(image: Sharp): Promise<Picture> {
  const { data, info } = await image
    .flatten({ background: 'white' })
    .toColourspace('b-w')
    .raw({ depth: 'uchar' })
    .toBuffer({ resolveWithObject: true });
  return { data, width: info.width, height: info.height };
}

export function edit({ data, width, height }: Picture): Sharp {
  return sharp(data, { raw: { width, height, channels: 1 } });
}

/** Turns it clockwise. The canvas grows, so that no corner is lost. */
export function turned(picture: Picture, angle: number): Promise<Picture> {
  const degrees = Math.round((angle * 180 * 100) / Math.PI) / 100;
  return toPicture(edit(picture).rotate(degrees, { background: 'white' }));
}

/** A strip as an upright picture of this height, stretched so that faded print is black on white. */
export function cutOut({ data, width, height }: Picture, strip: Strip, toHeight: number): Picture {
  const step = strip.height / toHeight;
  const toWidth = Math.max(1, Math.round(strip.length / step));
  const [cos, sin] = [Math.cos(strip.angle) * step, Math.sin(strip.angle) * step];
  const shadeAt = (x: number, y: number): number =>
    data[Math.min(height - 1, Math.max(0, y)) * width + Math.min(width - 1, Math.max(0, x))] ?? 255;

  const cut = new Uint8Array(toWidth * toHeight);
  let [darkest, lightest] = [255, 0];
  for (let row = 0; row < toHeight; row++) {
    for (let column = 0; column < toWidth; column++) {
      const [along, down] = [column + 0.5 - toWidth / 2, row + 0.5 - toHeight / 2];
      const x = strip.x + along * cos - down * sin - 0.5;
      const y = strip.y + along * sin + down * cos - 0.5;
      const [left, top] = [Math.floor(x), Math.floor(y)];
      const across = (at: number): number =>
        shadeAt(left, at) * (left + 1 - x) + shadeAt(left + 1, at) * (x - left);
      const shade = across(top) * (top + 1 - y) + across(top + 1) * (y - top);
      cut[row * toWidth + column] = shade;
      darkest = Math.min(darkest, shade);
      lightest = Math.max(lightest, shade);
    }
  }
  const gain = 255 / Math.max(64, lightest - darkest);
  const stretched = cut.map((shade) => Math.max(0, Math.min(255, 255 - (lightest - shade) * gain)));
  return { data: stretched, width: toWidth, height: toHeight };
}
