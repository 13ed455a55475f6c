import type { Template } from '../../../contract/extraction.ts';
import type { Reading, ValueKind } from '../findings.ts';
import type { FileKind } from '../formats/kinds.ts';
import type { Room } from '../memory.ts';
import type { Question } from '../names.ts';
import type { Source } from '../source.ts';

export interface ReadingContext {
  source: Source;
  /** The names that the file's categories ask for. Empty if they ask for its text alone. */
  wanted: string[];
  /** The text of a document is wanted, whatever else is. */
  wantsText?: boolean;
  templates: Template[];
  /** Epoch milliseconds. */
  deadline: number;
  room?: Room;
  /** The fields that templates' custom rules are to fill. */
  questions?: Question[];
}

export interface Extractor {
  /** The names that it offers to a category's `extract` map. */
  gives: Record<string, ValueKind>;
  /** The kinds of file that it reads. Without this, it reads every file. */
  kinds?: FileKind[];
  /** It also runs for a category that names nothing, since it yields the text. */
  readsText?: boolean;
  /** Throws `Unreadable` if the file is at fault. */
  read(context: ReadingContext): Promise<Reading>;
}
