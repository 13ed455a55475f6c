import type { LinePart } from '../../contract/extraction.ts';
import type { Box } from '../../contract/values.ts';
import { MEGABYTE } from '../../util/bytes.ts';
import type { Page } from './text/layout.ts';

/** What a value is, which settles the types of field that it can fill. A `printed` one is read as its field asks. */
export type ValueKind =
  'text' | 'texts' | 'number' | 'amount' | 'day' | 'time' | 'location' | 'lines' | 'printed' | 'any';

export type InvoiceLine = Partial<Record<LinePart, string | number>> & { currency?: string };

export interface Finding<T = unknown> {
  value: T;
  /** How it was read: `e-invoice`, `template:KEY`, `layout`, `exif`… */
  extractor: string;
  /** From 0 to 1. It ranks the evidence, and is no measured probability. */
  confidence: number;
  text: string;
  box?: Box;
}

/** By name, such as `invoice.total`. What was read for one field is under `NAME:FIELD`. */
export type Findings = Record<string, Finding>;

export type Cause =
  'encrypted' | 'broken' | 'too_large' | 'timeout' | 'unavailable' | 'unsupported' | 'empty';

export interface Obstacle {
  cause: Cause;
  detail: string;
}

/** What an extractor made of a file. An obstacle may have cost only a part of it. */
export interface Reading {
  findings: Findings;
  text?: string;
  /** The pages of a document that was read for its values. */
  pages?: Page[];
  obstacle?: Obstacle;
}

/** The file itself is at fault, so trying again would not help. */
export class Unreadable extends Error {
  readonly obstacle: Obstacle;

  constructor(cause: Cause, detail: string) {
    super(detail);
    this.obstacle = { cause, detail };
  }
}

export function requireSize(what: string, bytes: number, most: number): void {
  if (bytes <= most) return;
  const megabytes = (count: number): string => `${Math.ceil(count / MEGABYTE).toLocaleString('en')} MB`;
  throw new Unreadable(
    'too_large',
    `${what} has ${megabytes(bytes)}, and at most ${megabytes(most)} are read.`,
  );
}

/** Findings for values that a file states outright. Those that are absent are left out. */
export function exactly(extractor: string, values: Record<string, unknown>): Findings {
  const present = Object.entries(values).filter(([, value]) => value !== undefined && value !== '');
  return Object.fromEntries(
    present.map(([name, value]) => {
      const text = typeof value === 'object' ? Object.values(value ?? {}).join(' ') : String(value);
      return [name, { value, extractor, confidence: 1, text }];
    }),
  );
}
