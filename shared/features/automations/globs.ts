import { globToPattern, isGlob, matchesPattern } from '../../model/filter/glob.ts';
import { type Fault, messageOf } from '../../util/errors.ts';
import { fault } from './faults.ts';

/** Has a letter, so that "Return 2026.1" and "Acme Inc. 2026" have none. */
const EXTENSION = /\.(?=\d*[a-z])[a-z\d]{1,8}$/i;

export function escapeGlob(text: string): string {
  return text.replace(/[*?[\]{},\\]/g, '\\$&');
}

export function matchesGlob(glob: string, text: string): boolean {
  return matchesPattern(globToPattern(glob), text);
}

/** A leading slash means the share's root, where every path begins anyway. */
export function fromRoot(path: string): string {
  return path.replace(/^(\.?\/)+/, '');
}

export function matchesPath(globOrPrefix: string, path: string): boolean {
  const pattern = fromRoot(globOrPrefix);
  return isGlob(pattern) ? matchesGlob(pattern, path) : path.startsWith(pattern);
}

/** A glob without an extension matches a name with any. */
export function matchesName(glob: string, name: string): boolean {
  return matchesGlob(glob, name) || (!EXTENSION.test(glob) && matchesGlob(glob, name.replace(EXTENSION, '')));
}

export function withoutExtension(name: string): string {
  return name.replace(EXTENSION, '');
}

/** A wanted name without an extension is met by any. */
export function meetsName(wanted: string, name: string): boolean {
  return name === wanted || (!EXTENSION.test(wanted) && name.replace(EXTENSION, '') === wanted);
}

export function globFaults(field: string, glob: string | undefined): Fault[] {
  try {
    matchesGlob(glob ?? '', '');
    return [];
  } catch (error) {
    return [fault(field, `The glob is not valid: ${messageOf(error)}.`, 'invalid_pattern')];
  }
}
