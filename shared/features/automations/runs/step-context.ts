import type { LogLine } from '../../../contract/runs.ts';
import { presentFile } from '../../../core/files/present.ts';
import type { Services } from '../../../core/services.ts';
import { type Viewer, viewerOf } from '../../../model/access/viewer.ts';
import type { Config } from '../../../model/config/config.ts';
import { type Caller, SYSTEM } from '../../../model/files/caller.ts';
import { changesOf } from '../../../model/files/event.ts';
import { type Author, attributeName, type FileState } from '../../../model/files/record.ts';
import { derivedId } from '../../../util/ids.ts';
import { nowIso } from '../../../util/time.ts';
import { failure } from '../faults.ts';
import { RevealedSecrets } from '../secrets.ts';
import type { Scope } from '../text/templates.ts';
import { lastResultOf, resultsOf, type StoredRun, stepIdOf } from './run.ts';
import type { Stage } from './stage.ts';

const MAX_LOG_LINES = 200;
const MAX_LOG_CHARACTERS = 4000;

/** A run whose user has been deleted has no rights, not even those of a new user with that key. */
function callerOf(config: Config, { runAs, trigger, createdAt }: StoredRun): Caller {
  if (runAs !== 'user') return SYSTEM;
  const key = trigger.user ?? '';
  return { type: 'user', key: viewerOf(config, { type: 'user', key }).is(key, createdAt) ? key : '' };
}

/** What a step works with, for one attempt. */
export class StepContext {
  readonly services: Services;
  readonly stage: Stage;
  readonly run: StoredRun;
  readonly viewer: Viewer;
  readonly secrets: RevealedSecrets;
  readonly logs: LogLine[];
  /** The same each time this step of this run is attempted. */
  readonly id: string;
  /** What an earlier attempt left. It is stored when this one pauses or fails. */
  memo: unknown;

  constructor(services: Services, config: Config, stage: Stage, run: StoredRun) {
    this.services = services;
    this.stage = stage;
    this.run = run;
    this.viewer = viewerOf(config, callerOf(config, run));
    this.secrets = new RevealedSecrets(services, config);
    this.logs = [...run.logs];
    this.id = stepIdOf(run);
    this.memo = run.at.memo;
  }

  /** The author of one of this step's writes. The same `parts` make the same operation, which takes effect once. */
  author(...parts: (string | number)[]): Author {
    const { id, automation, trigger } = this.run;
    return {
      caller: this.viewer.caller,
      source: 'automation',
      by: automation,
      user: this.viewer.user,
      causes: [...trigger.causes, { automation, run: id }],
      operation: { id: derivedId(this.id, ...parts), durable: true },
    };
  }

  /** Stores the memo now, for a step that must find it even after a crash. */
  remember(memo: unknown): Promise<void> {
    this.memo = memo;
    return this.stage.checkpoint({ ...this.run, logs: this.logs, at: { ...this.run.at, memo } });
  }

  log(level: string, message: string): void {
    if (this.logs.length > MAX_LOG_LINES) return;
    const isFull = this.logs.length === MAX_LOG_LINES;
    const text = isFull
      ? `A run keeps ${MAX_LOG_LINES} lines. The rest is left out.`
      : this.secrets.mask(message);
    this.logs.push({ at: nowIso(), level, message: text.slice(0, MAX_LOG_CHARACTERS).toWellFormed() });
  }

  /** The run's file as it is now, which may be a tombstone. */
  async file(): Promise<FileState | undefined> {
    const { file } = this.run.trigger;
    const latest = file && ((await this.stage.readFile(file.id)) ?? file);
    if (latest) this.viewer.require('read', latest);
    return latest;
  }

  requireFileId(): string {
    const { file } = this.run.trigger;
    if (!file) throw failure('no_file', 'This step needs a file, and the run has none.');
    return file.id;
  }

  /** What templates and scripts see, with the run's file as it is now unless one is given. */
  async scope(given?: FileState): Promise<Scope> {
    const { run, viewer } = this;
    const file = given ?? (await this.file());
    const { file: _file, ...event } = run.trigger;
    const changes = Object.entries(changesOf(run.trigger)).filter(
      ([key]) => viewer.admin || viewer.fields.has(key) || attributeName(key) !== undefined,
    );
    return {
      event: file ? { ...event, changes: Object.fromEntries(changes) } : { changes: {}, ...event },
      file: file ? await presentFile(this.services, viewer, file) : null,
      request: run.request ?? null,
      inputs: run.inputs ?? {},
      steps: resultsOf(run),
      last: lastResultOf(run),
      error: run.steps.findLast(({ status }) => status === 'failed')?.error ?? null,
      run: { id: run.id, automation: run.automation, timeZone: run.timeZone },
    };
  }
}
