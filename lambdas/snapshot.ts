import { foldSnapshot } from '../shared/features/search/duckdb/fold.ts';
import type { FoldRequest } from '../shared/features/search/snapshots.ts';
import { type HandlerFactory, invokeHandler } from './handlers.ts';

export const createHandler: HandlerFactory = (services) =>
  invokeHandler<FoldRequest>(services, (request) => foldSnapshot(services, request));
