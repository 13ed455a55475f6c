import { NewPath } from '../../../contract/common.ts';
import { quote } from '../../../util/text.ts';
import { failure } from '../faults.ts';
import { expand, type PatternContext, type Piece, segmentsOf, textOf } from './patterns.ts';

export function isRelative(pattern: string): boolean {
  return /^\.\.?(\/|$)/.test(pattern);
}

/** The segments of a pattern's path once it is put under `base`, with its `.` and `..` worked out. */
export function resolveSegments(pattern: string, base: string, context: PatternContext): Piece[][] {
  // %tp and %td are whole paths already.
  const isWhole = /^(\/|%t[pd])/.test(pattern);
  const resolved = isWhole ? [] : segmentsOf([{ text: base, written: false }]).slice(0, -1);
  const segments = segmentsOf(expand(pattern, context));
  for (const segment of segments) {
    const name = textOf(segment);
    if (!/^\.{0,2}$/.test(name)) resolved.push(segment);
    else if (segment.some(({ written }) => !written)) {
      throw failure(
        'invalid_destination',
        `In ${quote(pattern)}, a value makes a part that is ${quote(name)}.`,
      );
    } else if (name === '..' && !resolved.pop()) {
      throw failure('invalid_destination', `${quote(pattern)} leads out of the share.`);
    }
  }
  const endsInFolder = /^\.{0,2}$/.test(textOf(segments.at(-1) ?? []));
  return endsInFolder ? [...resolved, []] : resolved;
}

export function requireNewPath(path: string): string {
  const [issue] = NewPath.safeParse(path).error?.issues ?? [];
  if (issue) throw failure('invalid_destination', `${quote(path)} cannot be used. ${issue.message}`);
  return path;
}

/** The path that a destination names. It ends in a slash, or is empty, if it is a folder. */
export function resolveDestination(pattern: string, base: string, context: PatternContext): string {
  return requireNewPath(resolveSegments(pattern, base, context).map(textOf).join('/'));
}

/** A name with each `replaceFrom` in it replaced. */
export function rename(
  name: string,
  { replaceFrom, replaceTo = '' }: { replaceFrom?: string; replaceTo?: string },
  context: PatternContext,
): string {
  if (replaceFrom === undefined) return name;
  const [from, to] = [textOf(expand(replaceFrom, context)), textOf(expand(replaceTo, context))];
  const renamed = from === '' ? name : name.split(from).join(to);
  if (/^\.{0,2}$|\//.test(renamed))
    throw failure(
      'invalid_destination',
      `Replacing turns ${quote(name)} into ${quote(renamed)}, which is no name.`,
    );
  return renamed;
}
