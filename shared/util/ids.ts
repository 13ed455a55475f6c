import { hash, randomBytes } from 'node:crypto';

const ID_BYTES = 12;

export function randomId(): string {
  return randomBytes(ID_BYTES).toString('hex');
}

/** The same parts always give the same id, which is what makes a repeated delivery harmless. */
export function derivedId(...parts: (string | number)[]): string {
  return sha256(JSON.stringify(parts)).slice(0, ID_BYTES * 2);
}

export function sha256(content: string | Uint8Array): string {
  return hash('sha256', content);
}
