import { exactly, type Reading, Unreadable } from '../findings.ts';
import { plyTriangles } from './ply.ts';

const STL_HEADER_BYTES = 84;
const STL_TRIANGLE_BYTES = 50;

/** Many programs begin a binary STL with "solid" too, so it is known by its size. */
export function binaryStlTriangles(head: Uint8Array, size: number): number | undefined {
  if (head.length < STL_HEADER_BYTES) return undefined;
  const count = Buffer.from(head).readUInt32LE(STL_HEADER_BYTES - 4);
  const spare = size - STL_HEADER_BYTES - count * STL_TRIANGLE_BYTES;
  return spare >= 0 && spare < STL_TRIANGLE_BYTES ? count : undefined;
}

function readObj(text: string): Reading {
  let triangles = 0;
  const materials = new Set<string>();
  const statements = text.replace(/\\\r?\n/g, ' ').matchAll(/^[ \t]*(f|usemtl)[ \t]+([^#\r\n]*)/gm);
  for (const [, keyword, rest = ''] of statements) {
    if (keyword === 'usemtl') materials.add(rest.trim());
    else triangles += Math.max(0, rest.trim().split(/\s+/).length - 2);
  }
  return { findings: exactly('obj', { 'model.triangles': triangles, 'model.materials': materials.size }) };
}

/** OBJ, PLY, and STL as text. A face with n corners counts as n - 2 triangles. */
export function readMesh(bytes: Uint8Array): Reading {
  const content = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (/^ply\s/.test(content.toString('latin1', 0, 4)))
    return { findings: exactly('ply', { 'model.triangles': plyTriangles(content) }) };
  const text = new TextDecoder().decode(content);
  if (/^\s*solid/i.test(text) && /endsolid/i.test(text))
    return { findings: exactly('stl', { 'model.triangles': text.match(/\bendfacet\b/gi)?.length ?? 0 }) };
  if (/^[ \t]*v[ \t]+[-+.\d]/m.test(text)) return readObj(text);
  throw new Unreadable('broken', 'It is not a whole OBJ, STL or PLY model.');
}
