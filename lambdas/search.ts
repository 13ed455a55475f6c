import { Searcher } from '../shared/search/engine/searcher.ts';
import type { Query } from '../shared/search/query.ts';
import { type HandlerFactory, invokeHandler } from './handlers.ts';

export const createHandler: HandlerFactory = (services) => {
  const searcher = new Searcher(services);
  return invokeHandler<Query>(services, (query) => searcher.answer(query));
};
