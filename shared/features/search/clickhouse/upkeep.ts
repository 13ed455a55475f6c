/** What the snapshot function does with ClickHouse: it makes a copy, fills it, follows the feed, and retires it. */

import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import { deleteSecret, readOutsideSecret, readSecret, storeSecret } from '../../../aws/secrets.ts';
import { trimFeed } from '../../../core/relay/feed.ts';
import type { Services } from '../../../core/services.ts';
import { messageOf, Problem } from '../../../util/errors.ts';
import { SECOND } from '../../../util/time.ts';
import { ATHENA_COLUMNS, ATHENA_KEY } from '../athena.ts';
import {
  type ClickHouseCopy,
  type ClickHouseSettings,
  type EngineState,
  engineKey,
  engineState,
  isSameEngine,
  wantedClickHouse,
} from '../engines.ts';
import { FEED_KEPT_MS, type FoldAnswer, scanPartKey } from '../snapshots.ts';
import type { FillRequest, Tasks } from '../tasks.ts';
import { uploadStream } from '../uploads.ts';
import { Follower, tablesOf } from './follower.ts';
import type { Tables } from './tables.ts';

/** Following must end within the minute's tick, and the rest within the function's timeout. */
const BRIEF_SECONDS = 15;
const LONG_SECONDS = 100;
const EXPORT_SECONDS = 220;
const PARTS_AT_ONCE = 20;

function deadlineIn(seconds: number): number {
  return Date.now() + seconds * SECOND;
}

async function withTables<T>(
  services: Services,
  copy: ClickHouseCopy,
  timeoutSeconds: number,
  work: (tables: Tables) => Promise<T>,
): Promise<T> {
  const tables = await tablesOf(services, copy, timeoutSeconds);
  try {
    return await work(tables);
  } finally {
    await tables.connection.close();
  }
}

/** Changes the state, unless another copy has come into use meanwhile. */
async function note(services: Services, { prefix }: ClickHouseCopy, changes: EngineState): Promise<void> {
  await services.state.update(engineKey, (state) =>
    state?.clickHouse?.prefix === prefix ? { ...state, ...changes } : undefined,
  );
}

async function passwordOf(services: Services, { passwordParameter }: ClickHouseSettings): Promise<string> {
  try {
    return passwordParameter === undefined ? '' : await readOutsideSecret(services, passwordParameter);
  } catch (error) {
    const detail = `ClickHouse's password cannot be read from ${passwordParameter} (${(error as Error).name}).`;
    throw new Problem(503, 'search_unavailable', detail);
  }
}

/** A password or a user that has changed takes effect without a rebuild. */
async function withCredentials(services: Services, copy: ClickHouseCopy): Promise<ClickHouseCopy> {
  const wanted = wantedClickHouse(services);
  if (!wanted || !isSameEngine(wanted, copy)) return copy;
  const password = await passwordOf(services, wanted);
  const known = copy.password === undefined ? '' : await readSecret(services, copy.password);
  if (password === known && wanted.username === copy.username) return copy;
  const renewed = { ...copy, username: wanted.username, password: await storeSecret(services, password) };
  await note(services, copy, { clickHouse: renewed });
  if (copy.password) await deleteSecret(services, copy.password);
  return renewed;
}

async function retire(services: Services, copy: ClickHouseCopy): Promise<void> {
  try {
    await withTables(services, copy, BRIEF_SECONDS, (tables) => tables.drop());
  } catch (error) {
    services.log.warn(`The tables ${copy.prefix}_* are out of use, and could not be dropped.`, { error });
  }
  if (copy.password) await deleteSecret(services, copy.password);
}

/** Puts a copy into use, or DuckDB without one, and retires the copy before it. */
export async function use(services: Services, copy: ClickHouseCopy | undefined): Promise<void> {
  const { clickHouse: before } = await engineState(services);
  if (before?.prefix === copy?.prefix) return;
  await services.state.put(engineKey, { clickHouse: copy });
  if (before) await retire(services, before);
}

export async function prepare(services: Services, id: string): Promise<ClickHouseCopy | undefined> {
  const wanted = wantedClickHouse(services);
  if (!wanted) return undefined;
  const { url, database, username } = wanted;
  const password = await passwordOf(services, wanted);
  const reference = password === '' ? undefined : await storeSecret(services, password);
  const copy = { url, database, username, password: reference, prefix: `fieldstone_${id}` };
  try {
    const config = await services.config.latest();
    await withTables(services, copy, LONG_SECONDS, (tables) => tables.create(config));
    return copy;
  } catch (error) {
    await retire(services, copy);
    throw error;
  }
}

async function scannedRows(services: Services, id: string, number: number): Promise<string[]> {
  const lines = await promisify(gunzip)(await services.data.read(scanPartKey(id, number)));
  return lines.toString().split('\n').filter(Boolean);
}

export function fill(
  services: Services,
  { copy, scan, loaded }: FillRequest,
): Promise<Tasks['fill']['answer']> {
  const deadline = deadlineIn(LONG_SECONDS);
  return withTables(services, copy, LONG_SECONDS, async (tables) => {
    for (let next = loaded; next < scan.parts; next += PARTS_AT_ONCE) {
      if (Date.now() > deadline) return { loaded: next, done: false };
      const numbers = Array.from(
        { length: Math.min(PARTS_AT_ONCE, scan.parts - next) },
        (_, at) => next + at,
      );
      await tables.insertRows(
        (await Promise.all(numbers.map((number) => scannedRows(services, scan.id, number)))).flat(),
      );
    }
    await tables.notePosition(scan.feedHead);
    const follower = new Follower(services, tables);
    await follower.refresh();
    await follower.updateTexts();
    const done = await follower.catchUp(deadline);
    await follower.notePosition();
    if (done) await use(services, copy);
    return { loaded: scan.parts, done };
  });
}

export async function follow(services: Services): Promise<void> {
  const { clickHouse: inUse, trouble: earlier } = await engineState(services);
  if (!inUse) return;
  let trouble: string | undefined;
  try {
    await withTables(services, await withCredentials(services, inUse), BRIEF_SECONDS, async (tables) => {
      const follower = new Follower(services, tables);
      await follower.refresh();
      await follower.catchUp(deadlineIn(BRIEF_SECONDS));
      await follower.notePosition();
      await follower.updateTexts();
      await tables.addColumns(await services.config.current());
      await trimFeed(services, follower.position, Date.now() - FEED_KEPT_MS, deadlineIn(BRIEF_SECONDS / 3));
    });
  } catch (error) {
    services.log.warn('ClickHouse could not follow the feed.', { error: (error as Error).cause ?? error });
    trouble =
      error instanceof Problem ? error.message : `ClickHouse could not follow the feed: ${messageOf(error)}`;
  }
  if (trouble !== earlier) await note(services, inUse, { trouble });
}

export function exportForAthena(services: Services, copy: ClickHouseCopy): Promise<FoldAnswer> {
  return withTables(services, copy, EXPORT_SECONDS, async (tables) => {
    const follower = new Follower(services, tables);
    await follower.refresh();
    const isUpToDate = await follower.catchUp(deadlineIn(BRIEF_SECONDS));
    await follower.notePosition();
    if (!isUpToDate) return {};
    const columns = ATHENA_COLUMNS.map(({ name, sql }) => `${sql} AS "${name}"`).join(', ');
    const rows = await tables.connection.parquet(`SELECT ${columns} FROM ${tables.files} FINAL WHERE live`);
    await uploadStream(services, ATHENA_KEY, rows);
    await note(services, copy, { exported: { at: Date.now(), covers: follower.position } });
    return { covers: follower.position };
  });
}
