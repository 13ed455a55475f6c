import { LoadingManager, Mesh, MeshStandardMaterial, type Object3D } from 'three';
import type { File } from '../../../../shared/contract/files.ts';
import { extensionOf } from '../../model/columns.ts';
import { fetchContent } from '../content.ts';
import { findBeside, TexturesBeside } from './beside.ts';

export interface Model {
  object: Object3D;
  /** The textures that it names, and that were not found. */
  missing: string[];
}

type Load = (file: File, bytes: ArrayBuffer, manager: LoadingManager) => Promise<Object3D>;

/** For a model that brings no material. */
function clay(vertexColors = false): MeshStandardMaterial {
  return new MeshStandardMaterial({
    color: vertexColors ? 0xffffff : 0x8f9aa3,
    roughness: 0.6,
    vertexColors,
  });
}

const loadObj: Load = async (file, bytes, manager) => {
  const [{ OBJLoader }, { MTLLoader }] = await Promise.all([
    import('three/addons/loaders/OBJLoader.js'),
    import('three/addons/loaders/MTLLoader.js'),
  ]);
  const text = new TextDecoder().decode(bytes);
  const named = /^mtllib\s+(.+?)\s*$/m.exec(text)?.[1];
  const library = named && (await findBeside(file, named));
  const loader = new OBJLoader(manager);
  if (library)
    loader.setMaterials(new MTLLoader(manager).parse(await (await fetchContent(library)).text(), ''));
  const object = loader.parse(text);
  for (const child of object.children) {
    if (!library && child instanceof Mesh) child.material = clay(child.geometry.hasAttribute('color'));
  }
  return object;
};

const loadStl: Load = async (_file, bytes) => {
  const { STLLoader } = await import('three/addons/loaders/STLLoader.js');
  const geometry = new STLLoader().parse(bytes);
  // Many exporters leave the normals at zero. In STL, Z is up.
  geometry.computeVertexNormals();
  return new Mesh(geometry.rotateX(-Math.PI / 2), clay(geometry.hasAttribute('color')));
};

const loadFbx: Load = async (_file, bytes, manager) => {
  const { FBXLoader } = await import('three/addons/loaders/FBXLoader.js');
  return new FBXLoader(manager).parse(bytes, '');
};

const loadGltf: Load = async (...given) => (await import('./gltf.ts')).loadGltf(...given);

const LOADERS: Record<string, Load> = { obj: loadObj, stl: loadStl, fbx: loadFbx };

export async function loadModel(file: File): Promise<Model> {
  const textures = new TexturesBeside(file);
  const manager = new LoadingManager().addHandler(/./, textures);
  const bytes = await (await fetchContent(file)).arrayBuffer();
  const object = await (LOADERS[extensionOf(file.name)] ?? loadGltf)(file, bytes, manager);
  await textures.settled();
  return { object, missing: textures.missing };
}
