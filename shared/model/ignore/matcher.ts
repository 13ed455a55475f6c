import ignore from 'ignore';

/** In order of precedence, at the root of a share. */
export const IGNORE_FILES = ['.fieldstoneignore', '.mudignore'];

export const DEFAULT_RULES = [
  '.DS_Store',
  '._*',
  'Thumbs.db',
  'desktop.ini',
  '~$*',
  '.~lock.*#',
  '*.swp',
  '*.tmp',
  '*.temp',
  '*.part',
  '*.partial',
  '*.crdownload',
  '*.download',
].join('\n');

export type Matcher = (path: string) => boolean;

/** Windows editors save UTF-16 with a byte-order mark, or a code page with none. */
export function decodeRules(bytes: Uint8Array): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return new TextDecoder('utf-16le').decode(bytes);
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return new TextDecoder('utf-16be').decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder('windows-1252').decode(bytes);
  }
}

/** Quotes keep the spaces at a pattern's end, and a `#` at its start. A `!` negates inside them or before them. */
function unquote(line: string): string {
  const [, negation = '', , pattern] = /^\s*(!?)(["'])(.*)\2\s*$/.exec(line) ?? [];
  if (pattern === undefined) return line;
  const kept = pattern.replace(/^#/, '\\#').replace(/(?<!\\) (?= *$)/g, '\\ ');
  return `${negation}${kept}`;
}

/** Compiles rules in gitignore syntax. A folder's path ends in `/`. Macs write `ü` as two characters, others as one. */
export function compileRules(text: string): Matcher {
  const lines = text
    .normalize()
    .replace(/^\ufeff/, '')
    .split(/\r\n|\r|\n/)
    .map(unquote);
  const compile = (): ignore.Ignore => ignore({ ignorecase: false, allowRelativePaths: true }).add(lines);
  let rules = compile();
  let asked = 0;
  return (path) => {
    if (/(^|\/)\.fieldstone\//.test(path)) return true;
    // The library remembers every path that it was asked about, and a crawl asks about millions.
    if (++asked % 10_000 === 0) rules = compile();
    return path !== '' && rules.ignores(path.normalize());
  };
}
