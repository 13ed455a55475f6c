import {
  foldersAround,
  isFolderPath,
  isWithin,
  nameOf,
  type Place,
  parentOf,
} from '../../model/files/paths.ts';

const MAX_NAME_BYTES = 240;
const MAX_EXTENSION = 16;

/** A key may hold anything. Unpacked, it must stay inside the folder and be a name that Windows takes too. */
function safeName(name: string): string {
  return (
    name
      .replace(/[\\<>:"|?*\p{Cc}]/gu, '_')
      .replace(/[. ]+$/, (end) => '_'.repeat(end.length))
      .replace(/^(con|prn|aux|nul|com\d|lpt\d)(?=\.|$)/i, '$1_') || '_'
  );
}

function numbered(name: string, number: number): string {
  const dot = name.lastIndexOf('.');
  const extension = dot > 0 && name.length - dot <= MAX_EXTENSION ? name.slice(dot) : '';
  const end = number > 1 ? ` (${number})${extension}` : extension;
  const stem = [...name.slice(0, name.length - extension.length)];
  while (Buffer.byteLength(stem.join('') + end) > MAX_NAME_BYTES) stem.pop();
  return stem.join('') + end;
}

/** The deepest folder that holds all of these paths. A folder does not hold itself. */
function commonFolder(paths: string[]): string {
  const candidates = foldersAround(parentOf(paths[0] ?? ''));
  return candidates.find((folder) => paths.every((path) => isWithin(parentOf(path), folder))) ?? '';
}

/**
 * Each place's path in the ZIP, from the folder that holds them all, and that folder's name. Names that would
 * be one on Windows or macOS are numbered, so that none replaces another.
 */
export function pathsInZip(places: Place[]): { paths: string[]; title: string } {
  const paths = places.map(({ share, path }) => `${share}/${path}`);
  const root = commonFolder(paths);
  const given = new Map([[root, '']]);
  const taken = new Set<string>();
  const folded = (path: string): string => path.normalize('NFC').toLowerCase();

  const pathFor = (path: string): string => {
    const known = given.get(path);
    if (known !== undefined) return known;
    const [folder, name] = [pathFor(parentOf(path)), safeName(nameOf(path))];
    let number = 1;
    while (taken.has(folded(folder + numbered(name, number)))) number++;
    const free = folder + numbered(name, number);
    taken.add(folded(free));
    given.set(path, isFolderPath(path) ? `${free}/` : free);
    return pathFor(path);
  };

  const named = paths.map(pathFor);
  const [first = ''] = named;
  const isOneFolder = isFolderPath(first) && named.every((path) => path.startsWith(first));
  return { paths: named, title: isOneFolder ? nameOf(first) : safeName(nameOf(root) || 'files') };
}
