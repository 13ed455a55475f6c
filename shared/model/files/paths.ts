/** Where a file is. Paths are byte-exact: nothing here folds case or Unicode. */
export interface Place {
  share: string;
  path: string;
}

export function isFolderPath(path: string): boolean {
  return path === '' || path.endsWith('/');
}

/** The folder that holds a path. The root holds itself. */
export function parentOf(path: string): string {
  return path.length < 2 ? '' : path.slice(0, path.lastIndexOf('/', path.length - 2) + 1);
}

export function nameOf(path: string): string {
  return path.slice(parentOf(path).length).replace(/\/$/, '');
}

/** In lower case and without the dot. Folders, and names such as `.gitignore`, have none. */
export function extensionOf(path: string): string | undefined {
  const name = isFolderPath(path) ? '' : nameOf(path);
  const dot = name.lastIndexOf('.');
  return dot > 0 && dot < name.length - 1 ? name.slice(dot + 1).toLowerCase() : undefined;
}

/** Whether `path` is `container` itself, or lies below it. */
export function isWithin(path: string, container: string): boolean {
  return isFolderPath(container) ? path.startsWith(container) : path === container;
}

/** The folders at and above a path, nearest first, ending with the root. */
export function foldersAround(path: string): string[] {
  const folders: string[] = [];
  for (let folder = isFolderPath(path) ? path : parentOf(path); folder !== ''; folder = parentOf(folder)) {
    folders.push(folder);
  }
  return [...folders, ''];
}

export function samePlace(left: Place, right: Place): boolean {
  return left.share === right.share && left.path === right.path;
}

export function placeOf({ share, path }: Place): Place {
  return { share, path };
}
