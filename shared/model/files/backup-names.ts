import { lookup } from 'mrmime';
import { extensionOf, nameOf, type Place, parentOf } from './paths.ts';

const BACKUP_WORDS = new Set(
  'bak bck bk bkp backup old orig original prev previous sav save saved swp temp tmp'.split(' '),
);

/** Everyday types that the table of media types lacks. */
const DOCUMENT_EXTENSION = /^(docx?|xlsx?|pptx?|od[tsp]|pages|numbers|key|psd|dwg|eml|msg)$/;

function wordsOf(name: string): Set<string> {
  return new Set(name.toLowerCase().split(/[^\p{L}]+/u));
}

function stemOf(name: string): string {
  return name.replace(/(?<=.)\.[^.]*$/, '');
}

function gainsMark(name: string, original: string): boolean {
  const marks = [/~/, /^[.#]/, /^\$/];
  const newWords = wordsOf(name).difference(wordsOf(original));
  return (
    marks.some((mark) => mark.test(name) && !mark.test(original)) || !newWords.isDisjointFrom(BACKUP_WORDS)
  );
}

/** A person who renames a file keeps a type that opens. */
function losesType(name: string, original: string): boolean {
  const extension = extensionOf(name) ?? '';
  const isKnown = lookup(extension) !== undefined || DOCUMENT_EXTENSION.test(extension);
  return extension !== (extensionOf(original) ?? '') && !isKnown;
}

/** A hidden folder, or one that is named after the file, as macOS makes for a save. */
function isInScratchFolder(path: string, original: string): boolean {
  const known = new Set(parentOf(original).split('/'));
  const added = parentOf(path)
    .split('/')
    .filter((folder) => !known.has(folder));
  return added.some((folder) => folder.startsWith('.') || folder.startsWith(`${nameOf(original)}.`));
}

/**
 * Whether a path is where an editor would put the old content while it saves `original`, such as `a.txt~`,
 * `a.bak` or `4F2A91C0`. A save and a move whose name is taken again are the same calls, so only the name tells.
 */
export function isBackupOf(backup: Place, original: Place): boolean {
  if (backup.share !== original.share || backup.path === original.path) return false;
  const [name, originalName] = [nameOf(backup.path), nameOf(original.path)];
  const isBeside = parentOf(backup.path) === parentOf(original.path);
  const isNamedAfter = name.includes(stemOf(originalName));
  if (losesType(name, originalName)) return isBeside || isNamedAfter;
  return isNamedAfter && (gainsMark(name, originalName) || isInScratchFolder(backup.path, original.path));
}
