import { Searcher } from '../shared/features/search/engine/searcher.ts';
import type { Question } from '../shared/features/search/query.ts';
import { type HandlerFactory, invokeHandler } from './handlers.ts';

export const createHandler: HandlerFactory = (services) => {
  const searcher = new Searcher(services);
  return invokeHandler<Question>(services, (question) => searcher.answer(question));
};
