const GLTF_MAGIC = 0x46546c67;
const [JSON_CHUNK, BINARY_CHUNK] = [0x4e4f534a, 0x004e4942];
const FLOAT = 5126;

function chunk(type: number, content: Uint8Array): Buffer {
  return Buffer.concat([Buffer.from(new Uint32Array([content.length, type]).buffer), content]);
}

/** A GLB file of a spindle: two cones with so many sides, base to base. */
export function spindle(name: string, sides: number): Buffer {
  const rim = (side: number): number[] => [
    Math.cos((2 * Math.PI * side) / sides),
    0,
    Math.sin((2 * Math.PI * side) / sides),
  ];
  const faces = Array.from({ length: sides }, (_, side) => [
    rim(side + 1),
    rim(side),
    [0, 1, 0],
    rim(side),
    rim(side + 1),
    [0, -1, 0],
  ]);
  const positions = new Uint8Array(new Float32Array(faces.flat(2)).buffer);
  const json = JSON.stringify({
    asset: { version: '2.0' },
    scenes: [{ nodes: [0] }],
    nodes: [{ name, mesh: 0 }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0 }, material: 0 }] }],
    materials: [{ name: 'Stone' }],
    accessors: [
      {
        bufferView: 0,
        componentType: FLOAT,
        type: 'VEC3',
        count: sides * 6,
        min: [-1, -1, -1],
        max: [1, 1, 1],
      },
    ],
    bufferViews: [{ buffer: 0, byteLength: positions.length }],
    buffers: [{ byteLength: positions.length }],
  });
  const body = Buffer.concat([
    chunk(JSON_CHUNK, Buffer.from(json.padEnd(Math.ceil(json.length / 4) * 4))),
    chunk(BINARY_CHUNK, positions),
  ]);
  return Buffer.concat([Buffer.from(new Uint32Array([GLTF_MAGIC, 2, 12 + body.length]).buffer), body]);
}
