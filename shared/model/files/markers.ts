import type { Facts } from './record.ts';

// Besides a key that ends in a slash, tools stand for a folder by an empty object beside it: s3fs and Swift by
// its content type, Hadoop and EMR by its name.

const SUFFIX = '_$folder$';
const FOLDER_TYPE = /^(application\/(x-)?directory|httpd\/unix-directory)\b/i;

export function isMarker({ path, size, contentType }: Pick<Facts, 'path' | 'size' | 'contentType'>): boolean {
  const isNamedSo = path.endsWith(SUFFIX) && !`/${path}`.endsWith(`/${SUFFIX}`);
  return size === 0 && (isNamedSo || FOLDER_TYPE.test(contentType ?? ''));
}

/** The folder that a marker at this path would stand for. */
export function markedFolder(path: string): string {
  return `${path.endsWith(SUFFIX) ? path.slice(0, -SUFFIX.length) : path}/`;
}

/** The paths at which such a marker of a folder would be. */
export function markerPaths(folder: string): string[] {
  const name = folder.slice(0, -1);
  return name === '' || name.endsWith('/') ? [] : [name, `${name}${SUFFIX}`];
}
