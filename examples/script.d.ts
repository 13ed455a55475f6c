// biome-ignore lint/suspicious/noExplicitAny: values are typed by the workspace's schema, which this file cannot know.
type Value = any;

/** The value of a multiple field. On `file` it is an empty list while the field is unset. */
export interface Entries<Entry = Value> extends Array<Entry> {
  /** Adds entries. Those that others add meanwhile are kept. */
  append(...entries: Entry[]): void;
}

export interface File {
  readonly id: string;
  readonly kind: 'file' | 'folder';
  readonly share: string;
  readonly path: string;
  readonly name: string;
  readonly size: number;
  readonly contentType: string | null;
  readonly modifiedAt: string;
  readonly version: number;
  /** On the global `file`, what is assigned here is saved when the step succeeds. `null` clears a field. */
  fields: Record<string, Value>;
  readonly origins: Readonly<Record<string, { source: string; by: string | null; at: string }>>;
  readonly attributes: Readonly<Record<string, string>>;
  readonly flags: readonly { field?: string; code: string }[];
}

export interface FieldChanges {
  set?: Record<string, Value>;
  fill?: Record<string, Value>;
  append?: Record<string, Value[]>;
  remove?: Record<string, Value[]>;
  clear?: string[];
}

export interface Search {
  filter?: Record<string, Value>;
  text?: string;
  share?: string;
  folder?: string;
  sort?: string[];
  facets?: string[];
  limit?: number;
  cursor?: string;
}

/** A file, or its id. */
export type FileOrId = File | string;

/** A path that ends in "/" is a folder. The share is the file's own unless one is given. */
export type Destination = string | { share?: string; path: string; overwrite?: boolean };

export interface Files {
  /** `null` if there is no such file. */
  get(file: FileOrId | { share?: string; path: string }): Promise<File | null>;
  search(request?: Search): Promise<{
    items: File[];
    total: number;
    nextCursor: string | null;
    facets: Record<string, { value: Value; count: number }[]>;
  }>;
  similar(file: FileOrId, options?: { limit?: number }): Promise<{ items: File[] }>;
  /** Takes effect at once, and stays if the script fails later. */
  update(file: FileOrId, changes: FieldChanges): Promise<File>;
  /** The text that extraction finds in the file. */
  readText(file: FileOrId): Promise<string>;
  move(file: FileOrId, to: Destination): Promise<File>;
  copy(file: FileOrId, to: Destination): Promise<File>;
  delete(file: FileOrId): Promise<void>;
}

export interface Event {
  /** The event's name, or else the type of the trigger. */
  type: string;
  at: string;
  /** The key of the person behind it. */
  user: string | null;
  changes: Record<string, { from: Value; to: Value }>;
  causes: { automation: string; run: string }[];
  /** For a move or a copy. */
  from?: { share: string; path: string };
  /** For `mail.received`. */
  mail?: Record<string, Value>;
  /** For a schedule: whether `maxFiles` left files out. */
  filesTruncated?: boolean;
  [particular: string]: Value;
}

export interface Response {
  ok: boolean;
  status: number;
  url: string;
  headers: { get(name: string): string | null };
  text(): Promise<string>;
  json(): Promise<Value>;
}

declare global {
  const event: Event;
  /** The run's file as it is now. It is `null` in a run that has none. */
  const file: File;
  /** The call of a webhook. */
  const request: {
    method: string;
    query: Record<string, Value>;
    headers: Record<string, string>;
    body: Value;
  };
  /** The inputs of a manual run, or what the caller gave. */
  const inputs: Value;
  /** The results of earlier steps, by key. */
  const steps: Record<string, Value>;
  const last: Value;
  /** Why the latest step to fail did so. */
  const error: string | null;
  const run: { id: string; automation: string; timeZone: string };
  const files: Files;
  /** Holds the secrets whose keys appear in the script. */
  const secrets: Record<string, string>;
  const console: Record<'log' | 'info' | 'debug' | 'warn' | 'error', (...values: unknown[]) => void>;

  /** `Intl`, which the interpreter lacks. The options are those of `Intl`, and `locale`. */
  const format: {
    date(date: string | number | Date, options?: Intl.DateTimeFormatOptions & { locale?: string }): string;
    number(number: number, options?: Intl.NumberFormatOptions & { locale?: string }): string;
  };

  /** Reaches only the hosts in the setting `allowedHosts`. */
  function fetch(
    url: string,
    options?: { method?: string; headers?: Record<string, string>; body?: string },
  ): Promise<Response>;
}
