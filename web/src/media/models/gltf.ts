import { type LoadingManager, type Object3D, REVISION } from 'three';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import type { File } from '../../../../shared/contract/files.ts';
import { previewUrlOf } from '../content.ts';
import { findBeside } from './beside.ts';

interface Document {
  buffers?: { uri?: string }[];
  extensionsUsed?: string[];
}

const GLB = { jsonLengthAt: 12, jsonAt: 20 };

function documentIn(bytes: ArrayBuffer): Document {
  const text = (start: number, end?: number): string => new TextDecoder().decode(bytes.slice(start, end));
  if (text(0, 4) !== 'glTF') return JSON.parse(text(0));
  return JSON.parse(text(GLB.jsonAt, GLB.jsonAt + new DataView(bytes).getUint32(GLB.jsonLengthAt, true)));
}

/** The policy allows neither WebAssembly nor a worker made from text, so both decoders are plain scripts of ours. */
async function addDecoders(loader: GLTFLoader, { extensionsUsed = [] }: Document): Promise<() => void> {
  if (extensionsUsed.some((name) => name.endsWith('_meshopt_compression'))) {
    loader.setMeshoptDecoder((await import('meshopt-in-script')).MeshoptDecoder);
  }
  if (!extensionsUsed.includes('KHR_draco_mesh_compression')) return () => {};
  const { DRACOLoader } = await import('three/addons/loaders/DRACOLoader.js');
  const worker = { workerSourceURL: `/assets/draco-${REVISION}.js`, decoderPending: Promise.resolve() };
  const draco = Object.assign(new DRACOLoader(), worker);
  loader.setDRACOLoader(draco);
  return () => draco.dispose();
}

export async function loadGltf(file: File, bytes: ArrayBuffer, manager: LoadingManager): Promise<Object3D> {
  const document = documentIn(bytes);
  const urls = new Map<string, string>();
  for (const { uri } of document.buffers ?? []) {
    if (!uri || uri.startsWith('data:')) continue;
    const part = await findBeside(file, uri);
    if (!part) throw new Error(`It needs the file "${uri}" beside it.`);
    urls.set(uri, await previewUrlOf(part));
  }
  manager.setURLModifier((url) => urls.get(url) ?? url);
  const loader = new GLTFLoader(manager);
  const endDecoders = await addDecoders(loader, document);
  return (await loader.parseAsync(bytes, '').finally(endDecoders)).scene;
}
