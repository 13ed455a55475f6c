import type { Obstacle } from '../findings.ts';
import type { Page } from '../text/layout.ts';

/** What any kind of document comes down to. */
export interface Document {
  pages: Page[];
  pageCount?: number;
  title?: string;
  author?: string;
  /** XML that is the file itself, or embedded in it, and may be an e-invoice. */
  xml: string[];
  /** For a format whose text has no layout worth reading. */
  text?: string;
  /** What kept a part of it from being read. */
  obstacle?: Obstacle;
}
