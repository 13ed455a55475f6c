import type { Point, Shape } from './glb.ts';

/** An outline of pairs "radius,height" from the bottom up, turned around the upright axis. */
function turned(colour: string, sides: number, outline: string): Shape {
  const rings = outline.split(' ').map((pair) => pair.split(',').map(Number));
  const corner = (ring: number, side: number): Point => {
    const [[radius = 0, height = 0] = [], angle] = [rings[ring], (2 * Math.PI * side) / sides];
    return [radius * Math.sin(angle), height, radius * Math.cos(angle)];
  };
  const corners: Point[] = [];
  for (let ring = 0; ring < rings.length - 1; ring++) {
    for (let side = 0; side < sides; side++) {
      corners.push(corner(ring, side), corner(ring, side + 1), corner(ring + 1, side + 1));
      corners.push(corner(ring, side), corner(ring + 1, side + 1), corner(ring + 1, side));
    }
  }
  return { colour, corners };
}

/** The shape scaled, leant outwards, moved out from the middle, and turned about it by a share of a circle. */
function placed(shape: Shape, { scale = 1, lean = 0, out = 0, up = 0, around = 0 }): Shape {
  const angle = 2 * Math.PI * around;
  const corners = shape.corners.map(([x, y, z]): Point => {
    const across = scale * (x * Math.cos(lean) + y * Math.sin(lean)) + out;
    const height = scale * (y * Math.cos(lean) - x * Math.sin(lean)) + up;
    const depth = scale * z;
    return [
      across * Math.cos(angle) + depth * Math.sin(angle),
      height,
      depth * Math.cos(angle) - across * Math.sin(angle),
    ];
  });
  return { ...shape, corners };
}

function ring(count: number, make: (around: number, index: number) => Shape | Shape[]): Shape[] {
  return Array.from({ length: count }, (_, index) => make(index / count, index)).flat();
}

const glowing = (shape: Shape): Shape => ({ ...shape, glows: true });
const [IRON, BRASS, RED, WHITE, WOOD, STONE] = [
  '#3d4450',
  '#d9a441',
  '#d6453d',
  '#f4efe6',
  '#8a5a35',
  '#858b94',
];

const meadow = (): Shape[] => [
  turned('#7a5a40', 9, '0,-5 5,-3.5 9,-1'),
  turned('#6fae4f', 9, '9,-1 9.4,-.3 8.4,0 0,.2'),
];
const rock = turned(STONE, 5, '0,0 2,0 2.3,1 1.3,2.1 0,2.4');

const fir = [
  turned(WOOD, 6, '1,0 .8,4'),
  turned('#1f6b4a', 7, '0,3 5.2,3 2,8'),
  turned('#2a8057', 7, '0,7 4,7 1.3,11.5'),
  turned('#379664', 7, '0,10.5 2.8,10.5 0,15.5'),
];

const toadstool = [
  turned(WHITE, 10, '2.2,0 2.4,1.5 1.6,6.5'),
  turned(RED, 14, '0,6 6,6 6.2,6.8 5,9 2.8,10.6 0,11.1'),
  ...ring(7, (around) =>
    placed(turned(WHITE, 7, '.9,-.2 .7,.3 0,.4'), { lean: 0.75, out: 4.3, up: 9.45, around }),
  ),
];

const shard = (colour: string): Shape => glowing(turned(colour, 6, '0,0 1.3,0 2,9 0,12.5'));
const post = (height: number): Shape => turned(IRON, 4, `.3,0 .3,${height} 0,${height}`);

/** The props of a game that does not exist. Only the lighthouse is over the budget of triangles. */
export const MODELS: Record<string, () => Shape[]> = {
  crystal: () => [
    turned('#565a6b', 7, '0,-1.5 5,-1.5 5.6,0 3.5,1.6 0,2'),
    shard('#9b6df0'),
    ...ring(5, (around, index) =>
      placed(shard(index % 2 ? '#5cc8e8' : '#c48cf5'), {
        scale: 0.45 + 0.07 * index,
        lean: 0.5,
        out: 1.9,
        around,
      }),
    ),
  ],
  lantern: () => [
    turned(IRON, 6, '0,0 4.2,0 4.2,.9 3.2,1.6 0,1.6'),
    glowing(turned('#ffc453', 6, '2.7,1.6 3.6,8.6')),
    ...ring(6, (around) => placed(post(7.2), { lean: 0.125, out: 2.8, up: 1.5, around: around + 0.25 })),
    turned(IRON, 6, '0,8.6 4.8,8.6 4.8,9.1 1.4,11.6 1.4,12.3 0,12.3'),
    turned(BRASS, 8, '.4,12.3 .4,12.9 1,13.4 .7,14.2 0,14.4'),
  ],
  buoy: () => [
    turned('#3f9fd1', 12, '0,-.6 8,-.6 8,0 0,0'),
    turned(RED, 12, '4,0 4.8,1.2 4.4,2.4 2.6,2.9 2.1,5.2'),
    turned(WHITE, 12, '2.1,5.2 1.6,7.6'),
    turned(RED, 12, '1.6,7.6 1.2,9.6 1.9,9.8 0,10.1'),
    glowing(turned('#ffe27a', 8, '.9,10 .9,11.5')),
    turned(IRON, 8, '0,11.5 1.4,11.5 0,12.8'),
  ],
  firs: () => [
    ...meadow(),
    ...[1, 0.72, 0.55].flatMap((scale, index) =>
      fir.map((part) => placed(part, { scale, out: 3 + index, around: 0.3 + index / 3 })),
    ),
    placed(rock, { scale: 0.7, out: 6, around: 0.8 }),
  ],
  toadstools: () => [
    ...meadow(),
    ...toadstool.map((part) => placed(part, { out: 1.5, around: 0.3 })),
    ...toadstool.map((part) => placed(part, { scale: 0.45, lean: 0.2, out: 5.5, around: 0.85 })),
  ],
  barrel: () => [
    turned(WOOD, 12, '0,0 3.8,0 4.7,2.8 5,5.5 4.7,8.2 3.8,11 3.4,11 3.4,10.4'),
    turned('#b98550', 12, '3.4,10.4 0,10.4'),
    turned(IRON, 12, '4.1,1.2 4.45,1.2 4.75,2.2 4.4,2.2'),
    turned(IRON, 12, '4.4,8.8 4.75,8.8 4.45,9.8 4.1,9.8'),
  ],
  potion: () => [
    glowing(turned('#27c79a', 10, '0,0 2.6,0 4.6,2.2 5,4.6 4.4,6.4')),
    turned('#bfe6ea', 10, '4.4,6.4 2.8,8 1.4,8.8 1.4,11 2,11.2 2,11.8 0,11.8'),
    turned(BRASS, 10, '1.4,9.2 1.7,9.3 1.7,9.9 1.4,10'),
    turned('#b98550', 8, '1.1,11.8 1.4,13.4 0,13.4'),
  ],
  lighthouse: () => [
    ...meadow(),
    ...ring(5, (around, index) => placed(rock, { scale: 0.6 + index / 9, out: 6.4, around })),
    ...ring(5, (_, band) =>
      turned(
        band % 2 ? RED : WHITE,
        96,
        `${3.6 - band * 0.3},${band * 2.8} ${3.3 - band * 0.3},${band * 2.8 + 2.8}`,
      ),
    ),
    turned(IRON, 96, '2.1,14 3.3,14.6 3.3,15 0,15'),
    ...ring(12, (around) => placed(post(2.4), { scale: 0.45, out: 3.1, up: 15, around })),
    glowing(turned('#ffe27a', 12, '1.6,15 1.6,17.6')),
    turned(RED, 96, '0,17.6 2.5,17.6 .3,20 0,21'),
  ],
};
