import { readFileSync } from 'node:fs';
import sharp from 'sharp';
import { glbOf } from '../../../local/sample/glb.ts';
import { MODELS } from '../../../local/sample/models.ts';

const kept = (name) => readFileSync(new URL(name, import.meta.url));

/** Ten seconds of red and ten of blue, made with ffmpeg. */
export const video = () => kept('red-then-blue.webm');

const CORNERS = [
  [0, 0, 0],
  [2, 0, 0],
  [0, 2, 0],
  [0, 0, 2],
];
const FACES = [
  [0, 2, 1],
  [0, 1, 3],
  [0, 3, 2],
  [1, 2, 3],
];
const TRIANGLES = FACES.map((face) => face.map((corner) => CORNERS[corner]));

const gltf = JSON.stringify({
  asset: { version: '2.0' },
  scenes: [{ nodes: [0] }],
  nodes: [{ mesh: 0 }],
  meshes: [{ primitives: [{ attributes: { POSITION: 0, TEXCOORD_0: 1 }, material: 0 }] }],
  materials: [{ pbrMetallicRoughness: { baseColorTexture: { index: 0 }, metallicFactor: 0 } }],
  textures: [{ source: 0 }],
  images: [{ uri: 'parts/green%20paint.png' }],
  accessors: [
    { bufferView: 0, componentType: 5126, type: 'VEC3', count: 12, min: [0, 0, 0], max: [2, 2, 2] },
    { bufferView: 0, componentType: 5126, type: 'VEC2', count: 12 },
  ],
  bufferViews: [{ buffer: 0, byteLength: 144 }],
  buffers: [{ byteLength: 144, uri: 'parts/corners.bin' }],
});

const obj = [
  'mtllib green.mtl\nusemtl paint',
  ...CORNERS.map((corner) => `v ${corner.join(' ')}`),
  ...FACES.map((face) => `f ${face.map((corner) => corner + 1).join(' ')}`),
].join('\n');

const facet = (corners) =>
  `facet normal 0 0 0\nouter loop\n${corners.map((corner) => `vertex ${corner.join(' ')}\n`).join('')}endloop\nendfacet`;

const fbx = `; FBX 7.4.0 project file
FBXHeaderExtension:  {
\tFBXHeaderVersion: 1003
\tFBXVersion: 7400
}
Objects:  {
\tGeometry: 1, "Geometry::", "Mesh" {
\t\tVertices: *12 {
\t\t\ta: ${CORNERS.flat()}
\t\t}
\t\tPolygonVertexIndex: *12 {
\t\t\ta: ${FACES.flatMap(([first, second, last]) => [first, second, -last - 1])}
\t\t}
\t}
\tModel: 2, "Model::Corner", "Mesh" {
\t\tVersion: 232
\t}
}
Connections:  {
\tC: "OO",2,0
\tC: "OO",1,2
}
`;

/** A model in each format, with the files that they name. The two packed ones were made with glTF Transform. */
export async function models() {
  const green = { width: 4, height: 4, channels: 3, background: '#10c040' };
  return {
    'binary.glb': glbOf('potion', MODELS.potion()),
    'draco.glb': kept('draco.glb'),
    'meshopt.glb': kept('meshopt.glb'),
    'green.gltf': gltf,
    'parts/corners.bin': Buffer.from(new Float32Array(TRIANGLES.flat(2)).buffer),
    'parts/green paint.png': await sharp({ create: green }).png().toBuffer(),
    'green.obj': obj,
    'green.mtl': 'newmtl paint\nKd 0.05 0.8 0.2',
    'plain.stl': `solid corner\n${TRIANGLES.map(facet).join('\n')}\nendsolid corner\n`,
    'plain.fbx': fbx,
  };
}

/** Of an image, a video or a canvas in the page: the share of it that is drawn on, and the mean colour there. */
export function paintOf(locator) {
  return locator.evaluate(async (element) => {
    await element.decode?.();
    const context = new OffscreenCanvas(40, 40).getContext('2d');
    context.drawImage(element, 0, 0, 40, 40);
    const { data } = context.getImageData(0, 0, 40, 40);
    const drawn = Array.from({ length: 1600 }, (_, at) => at * 4).filter((at) => data[at + 3] > 200);
    const [red, green, blue] = [0, 1, 2].map(
      (part) => drawn.reduce((sum, at) => sum + data[at + part], 0) / drawn.length,
    );
    return { share: drawn.length / 1600, red, green, blue };
  });
}
