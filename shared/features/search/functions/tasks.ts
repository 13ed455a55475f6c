import type { Services } from '../../../core/services.ts';
import { foldSnapshot } from '../duckdb/fold.ts';
import { engineState } from '../engines.ts';
import type { FoldAnswer, FoldRequest } from '../snapshots.ts';
import type { Task } from '../tasks.ts';

const clickHouse = (): Promise<typeof import('../clickhouse/upkeep.ts')> => import('../clickhouse/upkeep.ts');

/** A fold from a scan is a rebuild in DuckDB, so it ends the use of ClickHouse. */
async function fold(services: Services, request: FoldRequest): Promise<FoldAnswer> {
  const { clickHouse: inUse } = await engineState(services);
  if (inUse && !request.scan) return (await clickHouse()).exportForAthena(services, inUse);
  const answer = await foldSnapshot(services, request);
  if (inUse && answer.covers !== undefined) await (await clickHouse()).use(services, undefined);
  return answer;
}

/** What the snapshot function does. */
export async function performTask(services: Services, { type, request }: Task): Promise<unknown> {
  switch (type) {
    case 'fold':
      return fold(services, request);
    case 'prepare':
      return { copy: await (await clickHouse()).prepare(services, request.id) };
    case 'fill':
      return (await clickHouse()).fill(services, request);
    case 'follow':
      return (await clickHouse()).follow(services);
  }
}
