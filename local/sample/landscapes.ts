import type { Dice } from './random.ts';

export interface Frame {
  width: number;
  height: number;
}

interface Mood {
  name: string;
  /** From the top down to the horizon. */
  sky: [string, string, string];
  /** The farthest ridge, and the nearest. */
  land: [string, string];
  light: string;
  isNight?: boolean;
}

export const MOODS: Mood[] = [
  { name: 'dawn', sky: ['#5b6fa8', '#e8a9a3', '#ffe0b0'], land: ['#c79aa6', '#2b2547'], light: '#fff3d6' },
  { name: 'noon', sky: ['#2f7fd0', '#86c1ee', '#e2f2fa'], land: ['#9cc0dd', '#14402f'], light: '#ffffff' },
  { name: 'sunset', sky: ['#45276b', '#e2574c', '#ffc457'], land: ['#c0566a', '#220f2e'], light: '#fff0b3' },
  {
    name: 'night',
    sky: ['#050a1f', '#12274f', '#2f6a7c'],
    land: ['#27496b', '#040814'],
    light: '#e8f1ff',
    isNight: true,
  },
  { name: 'mist', sky: ['#8fb3b5', '#cfe0d8', '#f6f1df'], land: ['#b4cbc4', '#16383a'], light: '#fffdf2' },
  { name: 'autumn', sky: ['#3f8f9b', '#bcd5b8', '#fbe3a4'], land: ['#e3b27a', '#571c14'], light: '#fff8dc' },
  {
    name: 'dusk',
    sky: ['#171b4d', '#6b4aa0', '#f59bb0'],
    land: ['#8462a8', '#100d2b'],
    light: '#ffe9f0',
    isNight: true,
  },
];

const RIDGES = 5;
const ROUGHENINGS = 7;

function blend(from: string, to: string, share: number): string {
  const channel = (colour: string, at: number): number => Number.parseInt(colour.slice(at, at + 2), 16);
  return `rgb(${[1, 3, 5].map((at) => Math.round(channel(from, at) * (1 - share) + channel(to, at) * share))})`;
}

function gradient(id: string, colours: string[]): string {
  const stops = colours.map(
    (colour, at) => `<stop offset="${at / (colours.length - 1)}" stop-color="${colour}"/>`,
  );
  return `<linearGradient id="${id}" x2="0" y2="1">${stops.join('')}</linearGradient>`;
}

/** Heights from 0 to about 1, made by splitting each slope again and again at a point moved a little. */
function crest(dice: Dice, roughness: number): number[] {
  let heights = Array.from({ length: 5 }, () => dice.between(15, 100) / 100);
  for (let round = 1; round <= ROUGHENINGS; round++) {
    heights = heights.flatMap((height, at, all) => {
      const next = all[at + 1];
      const shift = (dice.between(-70, 70) / 100) * roughness ** round;
      return next === undefined ? [height] : [height, (height + next) / 2 + shift];
    });
  }
  return heights;
}

function pine(left: number, foot: number, height: number): string {
  const tiers = [0, 1, 2, 3, 4].map((tier) => {
    const [top, half] = [foot - height * (1 - tier * 0.16), height * (0.07 + tier * 0.035)];
    return `M${left} ${top}l${half} ${height * 0.3}h${-2 * half}z`;
  });
  return `<path d="${tiers.join('')}M${left - height / 60} ${foot}v${-height / 5}h${height / 30}v${height / 2}h${-height / 30}z"/>`;
}

function sky(dice: Dice, { width }: Frame, mood: Mood, horizon: number): string {
  const [left, top] = [(width * dice.between(18, 82)) / 100, (horizon * dice.between(24, 46)) / 100];
  const stars = Array.from({ length: mood.isNight ? 140 : 0 }, () => {
    const place = `cx="${dice.between(0, width)}" cy="${dice.between(0, Math.round(horizon * 0.6))}"`;
    return `<circle ${place} r="${dice.between(6, 24) / 10}" fill="#fff" opacity="${dice.between(3, 9) / 10}"/>`;
  });
  const clouds = Array.from({ length: 6 }, () => {
    const place = `cx="${dice.between(0, width)}" cy="${dice.between(60, Math.round(horizon * 0.55))}"`;
    return `<ellipse ${place} rx="${dice.between(180, 460)}" ry="${dice.between(14, 40)}" fill="url(#glow)" opacity=".5"/>`;
  });
  const disc = (radius: number, fill: string): string =>
    `<circle cx="${left}" cy="${top}" r="${radius}" fill="${fill}"/>`;
  const sun = mood.isNight
    ? disc(190, 'url(#glow)') + disc(36, mood.light)
    : disc(520, 'url(#glow)') + disc(62, mood.light);
  return `<rect width="${width}" height="${horizon}" fill="url(#sky)"/>${stars.join('')}${clouds.join('')}${sun}`;
}

/** Ridges that fade with distance, each with haze at its foot. The nearest two are wooded. */
function land(dice: Dice, { width }: Frame, mood: Mood, horizon: number): string {
  const ridges = Array.from({ length: RIDGES }, (_, depth) => {
    const nearness = depth / (RIDGES - 1);
    const [foot, rise] = [horizon * (0.72 + 0.28 * nearness), horizon * (0.38 - 0.27 * nearness)];
    const points = crest(dice, 0.54 - 0.1 * nearness).map((height, at, all) => ({
      left: (at * width) / (all.length - 1),
      top: Math.min(horizon, foot - rise * height),
    }));
    const colour = blend(...mood.land, nearness);
    const hazy = blend(mood.land[0], depth ? mood.land[1] : mood.sky[2], depth ? nearness ** 3 * 0.95 : 0.5);
    const trees = depth < RIDGES - 2 ? [] : points.filter(() => dice.between(0, 3) === 0);
    const wood = trees.map(({ left, top }) => pine(left, top + 6, dice.between(18, 40) * (depth - 2)));
    const outline = points.map(({ left, top }) => `${left.toFixed(1)},${top.toFixed(1)}`).join(' ');
    return `${gradient(`ridge${depth}`, [colour, hazy])}<g fill="${colour}">${wood.join('')}</g>
      <polygon points="0,${horizon} ${outline} ${width},${horizon}" fill="url(#ridge${depth})"/>`;
  });
  return ridges.join('');
}

function lake(dice: Dice, { width, height }: Frame, mood: Mood, horizon: number): string {
  const ripples = Array.from({ length: 46 }, () => {
    const place = `cx="${dice.between(0, width)}" cy="${dice.between(horizon + 8, height)}"`;
    return `<ellipse ${place} rx="${dice.between(40, 240)}" ry="3" fill="url(#glow)" opacity=".4"/>`;
  });
  return `<use href="#above" transform="translate(0 ${horizon * 1.6}) scale(1 -.6)"/>
    <rect y="${horizon}" width="${width}" height="${height}" fill="${mood.sky[0]}" opacity=".3"/>${ripples.join('')}`;
}

/** Mountains under a sky as an SVG, two times in three above a lake. */
export function landscape(dice: Dice, frame: Frame, mood: Mood): string {
  const { width, height } = frame;
  const hasLake = dice.between(0, 2) > 0;
  const horizon = hasLake ? Math.round(height * 0.68) : height;
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}">
    ${gradient('sky', [...mood.sky, mood.sky[2]])}
    <radialGradient id="glow">
      <stop stop-color="${mood.light}" stop-opacity=".75"/><stop offset="1" stop-color="${mood.light}" stop-opacity="0"/>
    </radialGradient>
    <g id="above">${sky(dice, frame, mood, horizon)}${land(dice, frame, mood, horizon)}</g>
    ${hasLake ? lake(dice, frame, mood, horizon) : ''}
  </svg>`;
}
