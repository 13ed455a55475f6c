import { exactly, type Reading, requireSize } from '../findings.ts';
import { GLB_HEADER_BYTES, glbJsonEnd } from '../formats/gltf.ts';
import { SNIFFED_BYTES } from '../formats/kinds.ts';
import { binaryStlTriangles } from '../formats/meshes.ts';
import { limits } from '../limits.ts';
import { inThread } from '../reading/reading-threads.ts';
import type { Extractor, ReadingContext } from './extractor.ts';

async function readMesh({ source, deadline, room }: ReadingContext): Promise<Reading> {
  const triangles = binaryStlTriangles(await source.head(SNIFFED_BYTES), source.size);
  if (triangles !== undefined) return { findings: exactly('stl', { 'model.triangles': triangles }) };
  return inThread('mesh', await source.bytes(), { deadline, room });
}

export const models: Extractor = {
  gives: { 'model.triangles': 'number', 'model.materials': 'number' },
  kinds: ['model', 'mesh'],

  async read(context) {
    const { source, deadline, room } = context;
    if (source.kind === 'mesh') return readMesh(context);
    const end = Math.min(glbJsonEnd(await source.head(GLB_HEADER_BYTES)) ?? source.size, source.size);
    requireSize("The model's JSON", end, limits.documentBytes);
    return inThread('model', await source.head(end), { deadline, room });
  },
};
