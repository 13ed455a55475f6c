import * as z from 'zod';
import { exactly, type Reading, Unreadable } from '../findings.ts';

/** The header of a GLB file and of its first chunk, which is the JSON. */
export const GLB_HEADER_BYTES = 20;

const [TRIANGLES, STRIP, FAN] = [4, 5, 6];

const Primitive = z.object({
  attributes: z.object({ POSITION: z.int().optional() }),
  indices: z.int().optional(),
  mode: z.int().default(TRIANGLES),
});

const Gltf = z.object({
  asset: z.object({ version: z.string().startsWith('2.') }),
  accessors: z.array(z.object({ count: z.int().min(0) })).default([]),
  meshes: z.array(z.object({ primitives: z.array(Primitive) })).default([]),
  materials: z.array(z.unknown()).default([]),
});

/** How much of a GLB file holds its JSON. A plain glTF file answers nothing. */
export function glbJsonEnd(head: Uint8Array): number | undefined {
  const header = Buffer.from(head);
  const isGlb = header.length >= GLB_HEADER_BYTES && header.toString('latin1', 0, 4) === 'glTF';
  return isGlb ? GLB_HEADER_BYTES + header.readUInt32LE(12) : undefined;
}

/** The counts are all in the JSON, so buffers, textures and compressed meshes are never opened. */
export function readGltf(bytes: Uint8Array): Reading {
  const end = glbJsonEnd(bytes);
  const json = new TextDecoder().decode(end === undefined ? bytes : bytes.subarray(GLB_HEADER_BYTES, end));
  const { data } = Gltf.safeParse(JSON.parse(json.replace(/\0+$/, '')));
  if (!data) throw new Unreadable('broken', 'It is not a glTF 2 model.');

  let triangles = 0;
  for (const { attributes, indices, mode } of data.meshes.flatMap(({ primitives }) => primitives)) {
    const corners = data.accessors[indices ?? attributes.POSITION ?? -1]?.count ?? 0;
    if (mode === TRIANGLES) triangles += Math.floor(corners / 3);
    if (mode === STRIP || mode === FAN) triangles += Math.max(0, corners - 2);
  }
  return {
    findings: exactly('gltf', { 'model.triangles': triangles, 'model.materials': data.materials.length }),
  };
}
