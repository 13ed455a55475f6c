import { lineFinder } from './networks.ts';
import { edit, type Picture, type Strip, toPicture } from './picture.ts';

/** At this size the small print of an A4 page is still found. Time and memory grow with it. */
export const SEARCHED_PIXELS = 1_200_000;
const MOST_ENLARGED = 1.4;
const GRID = 32;
const IS_TEXT = 0.3;
const IS_LINE = 0.55;

/** The network marks the core of a line. This is how much its training has shrunk it. */
const REGROWTH = 1.6;

type Point = [x: number, y: number];

/** The points that hang together with `start`. They are taken out of the map. */
function takeBlot(map: Float32Array, width: number, start: number): { points: Point[]; score: number } {
  const points: Point[] = [];
  let sum = 0;
  const waiting = [start];
  for (let at = waiting.pop(); at !== undefined; at = waiting.pop()) {
    const chance = map[at] ?? 0;
    if (chance < IS_TEXT) continue;
    map[at] = 0;
    sum += chance;
    const x = at % width;
    points.push([x + 0.5, (at - x) / width + 0.5]);
    waiting.push(at - width, at + width);
    if (x > 0) waiting.push(at - 1);
    if (x < width - 1) waiting.push(at + 1);
  }
  return { points, score: sum / points.length };
}

/** The direction in which the points spread most. A short word has none that could be trusted. */
function directionOf(points: Point[]): number {
  const mean = (of: (point: Point) => number): number =>
    points.reduce((sum, point) => sum + of(point), 0) / points.length;
  const [centreX, centreY] = [mean(([x]) => x), mean(([, y]) => y)];
  const spread = mean(([x, y]) => (x - centreX) ** 2 - (y - centreY) ** 2);
  const slant = mean(([x, y]) => 2 * (x - centreX) * (y - centreY));
  const whole = mean(([x, y]) => (x - centreX) ** 2 + (y - centreY) ** 2);
  return Math.hypot(spread, slant) / whole < 0.85 ? 0 : Math.atan2(slant, spread) / 2;
}

function stripAround(points: Point[], pixel: number): Strip {
  const angle = directionOf(points);
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const extent = (of: (point: Point) => number): { middle: number; size: number } => {
    const least = points.reduce((found, point) => Math.min(found, of(point)), Number.POSITIVE_INFINITY);
    const most = points.reduce((found, point) => Math.max(found, of(point)), Number.NEGATIVE_INFINITY);
    return { middle: (least + most) / 2, size: most - least + pixel };
  };
  const along = extent(([x, y]) => x * cos + y * sin);
  const down = extent(([x, y]) => y * cos - x * sin);
  const margin = (REGROWTH * along.size * down.size) / (along.size + down.size);
  return {
    x: along.middle * cos - down.middle * sin,
    y: along.middle * sin + down.middle * cos,
    length: along.size + margin,
    height: down.size + margin,
    angle,
  };
}

/** The lines of text in a picture, at any angle. A wide gap ends a line. */
export async function findStrips(picture: Picture): Promise<Strip[]> {
  const scale = Math.min(MOST_ENLARGED, Math.sqrt(SEARCHED_PIXELS / (picture.width * picture.height)));
  const onGrid = (side: number): number => Math.max(1, Math.round((side * scale) / GRID)) * GRID;
  const [width, height] = [onGrid(picture.width), onGrid(picture.height)];
  const searched = await toPicture(edit(picture).resize(width, height, { fit: 'fill' }));
  const { values } = await (await lineFinder()).run(searched);

  const strips: Strip[] = [];
  for (let at = 0; at < values.length; at++) {
    if ((values[at] ?? 0) < IS_TEXT) continue;
    const { points, score } = takeBlot(values, width, at);
    if (points.length < 12 || score < IS_LINE) continue;
    const inPicture = points.map(
      ([x, y]): Point => [(x * picture.width) / width, (y * picture.height) / height],
    );
    strips.push(stripAround(inPicture, 1 / scale));
  }
  return strips;
}
