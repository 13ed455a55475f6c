const GLTF_MAGIC = 0x46546c67;
const [JSON_CHUNK, BINARY_CHUNK] = [0x4e4f534a, 0x004e4942];
const FLOAT = 5126;
const BYTES_PER_CORNER = 12;

export type Point = [x: number, y: number, z: number];

/** Triangles of one colour, three corners for each. */
export interface Shape {
  colour: string;
  corners: Point[];
  glows?: boolean;
}

function chunk(type: number, content: Uint8Array): Buffer {
  return Buffer.concat([Buffer.from(new Uint32Array([content.length, type]).buffer), content]);
}

function materialOf({ colour, glows }: Shape): object {
  // glTF counts in linear light.
  const linear = [1, 3, 5].map((at) => (Number.parseInt(colour.slice(at, at + 2), 16) / 255) ** 2.2);
  return {
    pbrMetallicRoughness: { baseColorFactor: [...linear, 1], metallicFactor: 0, roughnessFactor: 0.7 },
    emissiveFactor: linear.map((part) => (glows ? part * 0.5 : 0)),
  };
}

/** Without normals, so that viewers show each face flat. */
export function glbOf(name: string, shapes: Shape[]): Buffer {
  const positions = new Uint8Array(new Float32Array(shapes.flatMap(({ corners }) => corners.flat())).buffer);
  const accessors = shapes.map(({ corners }, index) => {
    const bound = (pick: (...values: number[]) => number): number[] =>
      [0, 1, 2].map((axis) => Math.fround(pick(...corners.map((corner) => corner[axis] ?? 0))));
    const before = shapes.slice(0, index).reduce((sum, shape) => sum + shape.corners.length, 0);
    const place = { bufferView: 0, byteOffset: before * BYTES_PER_CORNER, count: corners.length };
    return { ...place, componentType: FLOAT, type: 'VEC3', min: bound(Math.min), max: bound(Math.max) };
  });
  const json = JSON.stringify({
    asset: { version: '2.0' },
    scene: 0,
    scenes: [{ nodes: [0] }],
    nodes: [{ name, mesh: 0 }],
    meshes: [
      { primitives: shapes.map((_, index) => ({ attributes: { POSITION: index }, material: index })) },
    ],
    materials: shapes.map(materialOf),
    accessors,
    bufferViews: [{ buffer: 0, byteLength: positions.length, byteStride: BYTES_PER_CORNER }],
    buffers: [{ byteLength: positions.length }],
  });
  const body = Buffer.concat([
    chunk(JSON_CHUNK, Buffer.from(json.padEnd(Math.ceil(json.length / 4) * 4))),
    chunk(BINARY_CHUNK, positions),
  ]);
  return Buffer.concat([Buffer.from(new Uint32Array([GLTF_MAGIC, 2, 12 + body.length]).buffer), body]);
}
