import { FieldstoneError } from '../shared/contract/sdk.ts';
import { printable } from './output.ts';

export function explain(error: unknown): string[] {
  if (error instanceof FieldstoneError && error.errors.length > 0) {
    return error.errors.map(({ field, detail }) => (field ? `${field}: ${detail}` : detail));
  }
  const { message, cause } = error as Error;
  return [message === 'fetch failed' ? `The server cannot be reached: ${(cause as Error).message}` : message];
}

export function report(error: unknown, json: boolean, target: string | undefined): void {
  const { status, code, errors } =
    error instanceof FieldstoneError ? error : { status: undefined, code: 'failed', errors: [] };
  const lines = explain(error).flatMap((text) => text.split('\n'));
  if (json) console.error(JSON.stringify({ status, code, detail: explain(error).join(' '), errors, target }));
  else console.error(lines.map(printable).join('\n'));
}
