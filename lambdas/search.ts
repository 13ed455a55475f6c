import { answerInvoke, type InvokeAnswer } from '../shared/aws/invoke.ts';
import { asManyAsFit, type SearchCall } from '../shared/features/search/ask.ts';
import { Searcher } from '../shared/features/search/functions/searcher.ts';
import { type HandlerFactory, invokeHandler } from './handlers.ts';

export const createHandler: HandlerFactory = (services) => {
  const searcher = new Searcher(services);
  return invokeHandler<SearchCall>(services, async (call) => {
    if (!Array.isArray(call)) return searcher.answer(call);
    const answers: InvokeAnswer<unknown>[] = [];
    for (const question of call) answers.push(await answerInvoke(() => searcher.answer(question)));
    return asManyAsFit(answers);
  });
};
