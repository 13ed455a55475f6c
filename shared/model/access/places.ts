import { isFolderPath, type Place } from '../files/paths.ts';
import { builtInColumn } from '../filter/columns.ts';
import { and, type Condition, oneOf, or, some } from '../filter/condition.ts';
import type { Viewer } from './viewer.ts';

export function isKind(kind: 'file' | 'folder'): Condition {
  return oneOf(builtInColumn('kind'), [kind]);
}

export function inShare(share: string): Condition {
  return oneOf(builtInColumn('share'), [share]);
}

export function atOrBelow(path: string): Condition {
  if (path === '') return and();
  const column = builtInColumn('path');
  return isFolderPath(path) ? some(column, { op: 'startsWith', text: path }) : oneOf(column, [path]);
}

export function within({ share, path }: Place): Condition {
  return and(inShare(share), atOrBelow(path));
}

export function readableBy(viewer: Viewer): Condition {
  return viewer.admin ? and() : or(...viewer.grants.map(within));
}
