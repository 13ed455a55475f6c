import { LRUCache } from 'lru-cache';
import { RE2JS } from 're2js';

const PIECES = /\*\*\/|\*\*|\[!?[^\]\\[]+\]|\\.|./gsu;
const WILDCARDS: Record<string, string> = { '**/': '(?:.*/)?', '**': '.*', '*': '[^/]*', '?': '[^/]' };

export function isGlob(text: string): boolean {
  return /[*?[{]/.test(text);
}

/** A glob as an RE2 pattern, which both evaluators match in linear time. */
export function globToPattern(glob: string): string {
  let depth = 0;
  const pieces = (glob.match(PIECES) ?? []).map((piece) => {
    if (Object.hasOwn(WILDCARDS, piece)) return WILDCARDS[piece];
    if (piece.startsWith('[') && piece.length > 1) return piece.replace(/^\[!/, '[^/');
    if (piece === '{') depth++;
    if (piece === '{') return '(?:';
    if (piece === ',' && depth > 0) return '|';
    if (piece === '}' && depth > 0) {
      depth--;
      return ')';
    }
    return RE2JS.quote(piece.length > 1 ? piece.replace(/^\\/, '') : piece);
  });
  return `(?s)${pieces.join('')}`;
}

const compiled = new LRUCache<string, RE2JS>({ max: 500, memoMethod: (pattern) => RE2JS.compile(pattern) });

/** Throws if the pattern is not valid. */
export function matchesPattern(pattern: string, text: string): boolean {
  return compiled.memo(pattern).matches(text);
}

export function containsPattern(pattern: string, text: string): boolean {
  return compiled.memo(pattern).test(text);
}

/** What every match of a glob begins with. */
export function globPrefix(glob: string): string {
  const [literal = ''] = /^(?:\\.|[^\\*?[{])*/su.exec(glob) ?? [];
  return literal.replace(/\\(.)/gsu, '$1');
}
