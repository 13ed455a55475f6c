import type { Template } from '../../../contract/extraction.ts';
import type { Findings, Reading, ValueKind } from '../findings.ts';
import type { Source } from '../source.ts';

export interface ReadingContext {
  source: Source;
  /** The names that the file's categories ask for. Empty if they ask for its text alone. */
  wanted: string[];
  templates: Template[];
  /** Epoch milliseconds. */
  deadline: number;
  /** A further reader of printed invoices, where the deployment has one. */
  secondOpinion?(source: Source, local: Findings): Promise<Findings>;
}

export interface Extractor {
  /** The names that it offers to a category's `extract` map. */
  gives: Record<string, ValueKind>;
  /** It also runs for a category that names nothing, since it yields the text. */
  readsText?: boolean;
  /** Throws `Unreadable` if the file is at fault. A file of a kind that it does not know has no findings. */
  read(context: ReadingContext): Promise<Reading>;
}
