import { foldSnapshot } from '../shared/search/engine/fold.ts';
import type { FoldRequest } from '../shared/search/snapshots.ts';
import { type HandlerFactory, invokeHandler } from './handlers.ts';

export const createHandler: HandlerFactory = (services) =>
  invokeHandler<FoldRequest>(services, (request) => foldSnapshot(services, request));
