/** What the snapshot function is asked. */

import type { Services } from '../../core/services.ts';
import type { ClickHouseCopy } from './engines.ts';
import type { FoldAnswer, FoldRequest, ScanParts } from './snapshots.ts';

export interface FillRequest {
  copy: ClickHouseCopy;
  scan: ScanParts;
  /** How many parts of the scan the copy has. */
  loaded: number;
}

export interface Tasks {
  /** A step toward a new snapshot. While ClickHouse is in use, that is only Athena's table. */
  fold: { request: FoldRequest; answer: FoldAnswer };
  /** Makes empty tables, if the deployment wants ClickHouse. */
  prepare: { request: { id: string }; answer: { copy?: ClickHouseCopy } };
  /** A step toward filling them. Once it is `done`, they are in use. */
  fill: { request: FillRequest; answer: { loaded: number; done: boolean } };
  /** Brings the ClickHouse that is in use up to date. */
  follow: { request: null; answer: null };
}

export type Task = { [Type in keyof Tasks]: { type: Type; request: Tasks[Type]['request'] } }[keyof Tasks];

export function runTask<Type extends keyof Tasks>(
  services: Services,
  type: Type,
  request: Tasks[Type]['request'],
): Promise<Tasks[Type]['answer']> {
  return services.functions.invoke('snapshot', { type, request });
}
