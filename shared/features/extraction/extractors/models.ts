import { requireSize } from '../findings.ts';
import { GLB_HEADER_BYTES, glbJsonEnd } from '../formats/gltf.ts';
import { limits } from '../limits.ts';
import { inThread } from '../reading/reading-threads.ts';
import type { Extractor } from './extractor.ts';

export const models: Extractor = {
  gives: { 'model.triangles': 'number', 'model.materials': 'number' },

  async read({ source, deadline }) {
    if (source.kind !== 'model') return { findings: {} };
    const end = Math.min(glbJsonEnd(await source.head(GLB_HEADER_BYTES)) ?? source.size, source.size);
    requireSize("The model's JSON", end, limits.documentBytes);
    return inThread('model', await source.head(end), { deadline });
  },
};
