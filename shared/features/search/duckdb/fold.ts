import { rm } from 'node:fs/promises';
import { FORMAT } from '../../../aws/keys.ts';
import { appendReload, trimFeed } from '../../../core/relay/feed.ts';
import type { Services } from '../../../core/services.ts';
import { mapConcurrently } from '../../../util/concurrency.ts';
import { randomId } from '../../../util/ids.ts';
import { HOUR, MINUTE, SECOND } from '../../../util/time.ts';
import { ATHENA_COLUMNS, ATHENA_KEY } from '../athena.ts';
import { columnsIdOf } from '../schema-columns.ts';
import {
  currentSnapshot,
  type Draft,
  FEED_KEPT_MS,
  FOLDING,
  type FoldAnswer,
  type FoldRequest,
  READY_LAYOUT,
  type ReadyPart,
  type Snapshot,
  snapshotKey,
} from '../snapshots.ts';
import { SNAPSHOTS_PREFIX } from '../topology.ts';
import { fullSegments } from '../word-index.ts';
import { Database } from './database.ts';
import { mergeRows } from './merge.ts';
import { writeReadyFiles } from './ready-files.ts';
import { writeReadyWords } from './ready-words.ts';
import { parquetSql, writeParquet } from './row-files.ts';
import { fetchWhole, putPacked, putWhole } from './stored-files.ts';

const FOLDER = `${SNAPSHOTS_PREFIX}snapshots/`;

/** No step starts later than this into an invocation, so each has nearly the whole timeout. */
const BUDGET_MS = 15 * SECOND;

/** The objects of one snapshot have the same name up to the first dot. */
function stemOf(key: string): string {
  return key.replace(/\..*/, '');
}

/** The three steps that make a snapshot, in one invocation or in several. */
class Fold {
  readonly #services: Services;
  readonly #database: Database;
  readonly #parquet: string;

  constructor(services: Services, database: Database) {
    this.#services = services;
    this.#database = database;
    this.#parquet = database.scratchFile('parquet');
  }

  async merge(scan: FoldRequest['scan']): Promise<Draft> {
    const snapshot = (await currentSnapshot(this.#services))?.value;
    const covers = await mergeRows(this.#services, this.#database, { snapshot, scan }, this.#parquet);
    const key = `${FOLDER}${randomId()}.parquet`;
    await putWhole(this.#services, this.#parquet, key);
    return { key, covers, replaces: snapshot?.key };
  }

  async resume(draft: Draft): Promise<Draft> {
    await fetchWhole(this.#services, draft.key, this.#parquet);
    return draft;
  }

  async writeFiles({ key }: Draft): Promise<NonNullable<Draft['typed']>> {
    const [config, file] = [await this.#services.config.latest(), this.#database.scratchFile('duckdb')];
    const { rows } = await writeReadyFiles(this.#database, this.#parquet, config, file);
    const files = await putPacked(this.#services, file, `${stemOf(key)}.files`);
    await rm(file);
    return { files, rows, columns: columnsIdOf(config) };
  }

  async writeWords({ key }: Draft): Promise<Pick<ReadyPart, 'words' | 'segments'>> {
    const segments = (await fullSegments(this.#services)).map((segment) => segment.key);
    const segmentFiles = await mapConcurrently(segments, 8, async (segment) => {
      const segmentFile = this.#database.scratchFile('ndjson.gz');
      await fetchWhole(this.#services, segment, segmentFile);
      return segmentFile;
    });
    const file = this.#database.scratchFile('duckdb');
    await writeReadyWords(this.#database, this.#parquet, segmentFiles, file);
    return { words: await putPacked(this.#services, file, `${stemOf(key)}.words`), segments };
  }

  /** Athena reads a whole folder, so its copy has one name and is replaced in a single upload. */
  async writeAthenaTable(): Promise<void> {
    const file = this.#database.scratchFile('parquet');
    const columns = ATHENA_COLUMNS.map(({ name, sql }) => `${sql} AS "${name}"`).join(', ');
    await writeParquet(
      this.#database,
      `SELECT ${columns} FROM ${parquetSql(this.#parquet)} WHERE live`,
      file,
    );
    await putWhole(this.#services, file, ATHENA_KEY);
  }
}

/** The one before stays for readers who are loading it, and a young one may be another fold's. */
async function deleteSnapshots(services: Services, except: (string | undefined)[]): Promise<void> {
  const kept = except.flatMap((key) => (key ? stemOf(key) : []));
  for await (const { key, modifiedAt } of services.data.list(FOLDER)) {
    if (!kept.includes(stemOf(key)) && modifiedAt.getTime() < Date.now() - HOUR)
      await services.data.delete(key);
  }
}

/** Returns false if another fold came first. A rebuild owes nothing to the snapshot before, and replaces any. */
async function publish(
  services: Services,
  snapshot: Snapshot,
  draft: Draft,
  isRebuild: boolean,
): Promise<boolean> {
  const current = await currentSnapshot(services);
  if (!isRebuild && current?.value.key !== draft.replaces) return false;
  if (!(await services.state.putIf(snapshotKey, snapshot, current))) return false;
  if (isRebuild) await appendReload(services);
  await deleteSnapshots(services, [snapshot.key, current?.value.key]);
  return true;
}

/** Writes a snapshot from the last one, or from a scan of the table, and all that the feed has since. */
export async function foldSnapshot(services: Services, request: FoldRequest): Promise<FoldAnswer> {
  const deadline = Date.now() + BUDGET_MS;
  const database = await Database.open(services.environment, 'folding');
  try {
    const fold = new Fold(services, database);
    let slowestStepMs = request.draft?.slowestStepMs ?? 0;
    const timed = async <T>(step: Promise<T>): Promise<T> => {
      const start = Date.now();
      const result = await step;
      slowestStepMs = Math.max(slowestStepMs, Date.now() - start);
      return result;
    };
    const draft = await timed(request.draft ? fold.resume(request.draft) : fold.merge(request.scan));
    if (!request.draft && Date.now() > deadline) return { draft: { ...draft, slowestStepMs } };
    const typed = draft.typed ?? (await timed(fold.writeFiles(draft)));
    if (!draft.typed && Date.now() > deadline) return { draft: { ...draft, typed, slowestStepMs } };
    const words = await timed(fold.writeWords(draft));
    const ready = { layout: READY_LAYOUT, ...typed, ...words, slowestStepMs };
    const { key, covers } = draft;
    const snapshot = { format: FORMAT, key, covers, at: Date.now(), folding: FOLDING, ready };
    if (!(await publish(services, snapshot, draft, request.scan !== undefined))) return {};
    await fold.writeAthenaTable();
    await trimFeed(services, snapshot.covers, Date.now() - FEED_KEPT_MS, Date.now() + MINUTE / 2);
    return { covers: snapshot.covers };
  } finally {
    await database.close();
  }
}
