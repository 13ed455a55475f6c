import { type Client, createClient, FieldstoneError } from '../../../shared/contract/client.ts';
import { PATIENCE_MS, retryingFetch } from '../../../shared/contract/retries.ts';
import { currentToken } from '../session/session.ts';

export type Api = Client;
export type AnswerOf<Call extends (input: never) => unknown> = Awaited<ReturnType<Call>>;
export type BodyOf<Call extends (input: never) => unknown> =
  NonNullable<Parameters<Call>[0]> extends { body?: infer Body } ? NonNullable<Body> : never;

/** A burst of work can take all of an AWS account's concurrency for a moment. That is no error to show. */
const patientFetch = retryingFetch((...request) => fetch(...request), {
  retries: 0,
  patienceMs: PATIENCE_MS,
});

async function reach(input: RequestInfo | URL, init?: RequestInit): Promise<Response> {
  try {
    return await patientFetch(input, init);
  } catch (error) {
    if (init?.signal?.aborted) throw error;
    throw new Error('Fieldstone cannot be reached. Check your connection.', { cause: error });
  }
}

export const api: Api = createClient({ url: '', token: currentToken, fetch: reach });

export function hasStatus(error: unknown, status: number): boolean {
  return error instanceof FieldstoneError && error.status === status;
}

export function faultsOf(error: unknown): FieldstoneError['errors'] {
  return error instanceof FieldstoneError ? error.errors : [];
}

export function messageOf(error: unknown): string {
  // That advice is for callers of the API. Here a button or a checkbox offers it.
  return error instanceof Error
    ? error.message.replace(/ Set overwrite to replace it\.$/, '')
    : String(error);
}

export interface Page<T> {
  items: T[];
  nextCursor: string | null;
}

export type LoadPage<T> = (page: { limit: number; cursor: string | undefined }) => Promise<Page<T>>;

export async function everyPage<T>(load: LoadPage<T>): Promise<T[]> {
  const items: T[] = [];
  let cursor: string | undefined;
  do {
    const page = await load({ limit: 1000, cursor });
    items.push(...page.items);
    cursor = page.nextCursor ?? undefined;
  } while (cursor);
  return items;
}
