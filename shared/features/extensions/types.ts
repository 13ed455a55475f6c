import type { File } from '../../contract/files.ts';
import type { SearchRequest, SearchResult } from '../../contract/search.ts';
import type { FieldChanges } from '../../contract/values.ts';

type Awaitable<T> = T | Promise<T>;

/** Files, with the rights of whoever the context acts as. */
export interface FileServices {
  get(id: string): Promise<File>;
  lookup(place: { share: string; path: string }): Promise<File>;
  search(request: Partial<SearchRequest>): Promise<SearchResult>;
  update(id: string, changes: FieldChanges): Promise<File>;
}

export interface Logger {
  info(message: string, ...details: Record<string, unknown>[]): void;
  warn(message: string, ...details: Record<string, unknown>[]): void;
  error(message: string, ...details: Record<string, unknown>[]): void;
}

export interface ExtensionContext {
  /** `user` is `null` for the system, and for a visitor of a public endpoint, who has no rights. */
  caller: { user: string | null; admin: boolean; groups: string[] };
  services: { files: FileServices; log: Logger };
  /** `variables` are those given to the construct, or locally the process's. */
  environment: { url: string; functionName: string; variables: Record<string, string | undefined> };
  /** The same context with every right. */
  asSystem(): ExtensionContext;
  /** Ends the write, request or step with a 422 that has this message. */
  refuse(message: string, field?: string): never;
}

export interface Scope {
  /** The names of events, with `*` for either half or for the whole. */
  on: string | string[];
  /** Only for files that this category applies to. */
  category?: string;
  /** Only for this part of the configuration, such as `users` or `automations`. */
  collection?: string;
}

export interface FileWrite {
  type: string;
  /** The file as it will be. */
  file: File;
  changes: Record<string, { from: unknown; to: unknown }>;
}

export interface ConfigWrite {
  /** `config.changed`, `schema.drafted` or `schema.promoted`. */
  type: string;
  collection: string;
  key: string | undefined;
  /** The request's body. A delete has none. */
  value: Record<string, unknown> | undefined;
}

/** A hook on files may answer further changes, and one on the rest a new `value`. Both are then validated. */
export interface BeforeHook extends Scope {
  handle(
    write: FileWrite & ConfigWrite,
    context: ExtensionContext,
  ): Awaitable<FieldChanges | Record<string, unknown> | undefined> | Awaitable<void>;
}

export interface ExtensionEvent {
  /** The same each time that this event is delivered. */
  id: string;
  type: string;
  at: string;
  user: string | null;
  file?: File;
  changes?: FileWrite['changes'];
  [property: string]: unknown;
}

export interface AfterHook extends Scope {
  handle(event: ExtensionEvent, context: ExtensionContext): Awaitable<unknown>;
}

/** What it answers is the step's result. */
export type StepHandler = (
  step: { options: Record<string, unknown>; event: ExtensionEvent; file: File | undefined },
  context: ExtensionContext,
) => Awaitable<unknown>;

export interface ExtractorDefinition {
  /** What it can find, such as `x.barcode`: each name starts with `x.`. A category's `extract` map may then use these names. */
  finds: string[];
  extract(
    source: { file: File; bytes(): Promise<Uint8Array> },
    context: ExtensionContext,
  ): Awaitable<Record<string, { value: unknown; confidence?: number; text?: string } | undefined>>;
}

export interface Endpoint {
  /** It serves `/x` and this path, and all below it. */
  path: `/${string}`;
  /** Also serves requests that have no token. */
  public?: boolean;
  handle(request: Request, context: ExtensionContext): Awaitable<Response>;
}

export interface Extension {
  /** Letters, digits, `_` and `-`. It names the extension in logs, runs and origins. */
  name: string;
  before?: BeforeHook[];
  after?: AfterHook[];
  /** Shapes each file that the API answers. */
  read?(file: File, context: ExtensionContext): Awaitable<File>;
  /** Shapes each answer of the API. */
  response?(response: Response, request: Request, context: ExtensionContext): Awaitable<Response>;
  /** Called once in each function instance, before its first work. */
  start?(context: ExtensionContext): Awaitable<void>;
  /** Sees the errors that are not the caller's fault. */
  error?(error: unknown, context: ExtensionContext): Awaitable<void>;
  steps?: Record<string, StepHandler>;
  extractors?: ExtractorDefinition[];
  endpoints?: Endpoint[];
}

/** Gives an extension its types. A module's default export is one of these. */
export function defineExtension(extension: Extension): Extension {
  return extension;
}
