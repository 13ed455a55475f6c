import type { Target } from './connection.ts';
import { printable } from './output.ts';

let withheld: Target | undefined;

export function printTarget({ url, source }: Target): void {
  console.error(printable(`Target: ${url} (${source})`));
}

/** A program that asks for JSON reads an error as one document, so for it the target waits for the outcome. */
export function announceTarget(target: Target, json: boolean): void {
  if (json && !process.stderr.isTTY) withheld = target;
  else printTarget(target);
}

export function withheldTarget(): Target | undefined {
  return withheld;
}
