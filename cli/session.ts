import type { Command } from 'commander';
import {
  type Client,
  createClient,
  FieldstoneError,
  type File,
  type Job,
  waitForJob,
} from '../shared/contract/sdk.ts';
import { idIn } from './arguments.ts';
import { findTarget, type Target } from './connection.ts';
import { describeValueChanges, Progress, printable, table } from './output.ts';
import { announceTarget } from './target.ts';

/** What a command works with: the server, and the options that every command has. */
export class Session {
  readonly url: string;
  readonly client: Client;
  readonly share: string;
  readonly json: boolean;
  readonly #target: Target;

  constructor(command: Command) {
    const { data, url, share, json = false } = command.optsWithGlobals();
    this.#target = findTarget({ data, url });
    this.url = this.#target.url;
    this.client = createClient({ url: this.url, token: this.#target.token });
    this.share = share ?? 'files';
    this.json = json;
  }

  announceTarget(): void {
    announceTarget(this.#target, this.json);
  }

  /** Prints the result as JSON for programs, or else what `describe` makes of it for people. */
  print(result: unknown, describe: () => string): void {
    console.log(this.json ? JSON.stringify(result, null, 2) : describe());
  }

  /** A file by its path, or by `id:ID`. A folder's path may lack its last slash. */
  async file(name: string): Promise<File> {
    const id = idIn(name);
    if (id) return this.client.files.get({ params: { id } });
    const path = name.replace(/^\//, '');
    const found = (await this.lookUp(path)) ?? (await this.lookUp(path.replace(/\/?$/, '/')));
    if (found) return found;
    const detail = `There is no such file or folder in the share "${this.share}": ${path}`;
    throw new FieldstoneError(404, { code: 'not_found', detail });
  }

  async lookUp(path: string, share = this.share): Promise<File | undefined> {
    try {
      return await this.client.files.lookup({ query: { share, path } });
    } catch (error) {
      if (error instanceof FieldstoneError && error.status === 404) return undefined;
      throw error;
    }
  }

  async wait(job: Job): Promise<Job> {
    const bar = new Progress(job.type);
    return waitForJob(this.client, job, ({ progress }) => bar.show(progress.done, progress.total)).finally(
      () => bar.end(),
    );
  }

  /** Waits for a job and prints its outcome. One that did not succeed, or lists errors, fails the command. */
  async finish(started: Job): Promise<Job> {
    const job = await this.wait(started);
    if (job.status !== 'succeeded' || job.errors.length > 0) process.exitCode = 1;
    this.print(job, () => describeJob(job));
    return job;
  }
}

/** Only a dry run has `changes`. */
function describeDryRun(result: Job['result']): string[] {
  if (!Array.isArray(result?.changes)) return [];
  const lines = result.changes.map(
    ({ path, changes }) => `  ${printable(path)}: ${describeValueChanges(changes)}`,
  );
  const others = Number(result.updated) - lines.length;
  return [
    ...lines,
    ...(others > 0 ? [`  and ${others} more`] : []),
    'This was a dry run: nothing has changed.',
  ];
}

export function describeWarnings({ result }: Job): string[] {
  const warnings = Array.isArray(result?.warnings) ? result.warnings : [];
  return warnings.map(({ detail }) => `Warning: ${printable(detail)}`);
}

export function describeJob(job: Job): string {
  const { id, type, status, result, errors } = job;
  const counts = Object.entries(result ?? {}).filter(([, value]) => typeof value !== 'object');
  const summary =
    `${type} ${id} ${status}. ${counts.map(([name, value]) => `${name}: ${printable(value)}`).join(', ')}`.trim();
  const rows = errors.map(({ sheet, row, path, file, column, field, detail }) => [
    [sheet, row && `row ${row}`, path ?? file, column ?? field].filter(Boolean).join(', '),
    detail,
  ]);
  return [
    summary,
    ...rows.map(([where, detail]) => printable(where ? `  ${where}: ${detail}` : `  ${detail}`)),
    ...describeWarnings(job),
    ...describeDryRun(result),
  ].join('\n');
}

/** Wraps a command's work, which gets a session and then the command's arguments and options. */
export function withSession<Args extends unknown[]>(
  work: (session: Session, ...args: Args) => Promise<unknown>,
): (this: Command, ...args: Args) => Promise<void> {
  return async function (this: Command, ...args: Args): Promise<void> {
    await work(new Session(this), ...args);
  };
}

/** As `withSession`, for a command that writes: it first says which server it works on. */
export function withTarget<Args extends unknown[]>(
  work: (session: Session, ...args: Args) => Promise<unknown>,
): (this: Command, ...args: Args) => Promise<void> {
  return withSession((session, ...args: Args) => {
    session.announceTarget();
    return work(session, ...args);
  });
}

export function fileTable(files: File[], columns?: string[]): string {
  const keys = columns ?? [...new Set(files.flatMap(({ fields }) => Object.keys(fields)))].slice(0, 6);
  return table(
    ['path', 'size', ...keys],
    files.map(({ path, kind, size, fields }) => [
      path,
      kind === 'file' ? size : '',
      ...keys.map((key) => fields[key]),
    ]),
  );
}
