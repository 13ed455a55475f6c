import type { MessagePort, Worker } from 'node:worker_threads';

type Message = { id: number } & ({ question: unknown } | { result: unknown } | { error: unknown });

/** Lets two threads ask each other. `answer` takes the other's questions, and the function returned asks it. */
export function converse<Question, Answer>(
  other: Worker | MessagePort,
  answer: (question: never) => Promise<unknown>,
): (question: Question) => Promise<Answer> {
  const waiting = new Map<number, PromiseWithResolvers<Answer>>();
  let asked = 0;

  const replyTo = async (id: number, question: unknown): Promise<Message> => {
    try {
      return { id, result: await answer(question as never) };
    } catch (error) {
      // Only a plain error is sure to survive the trip to the other thread.
      return { id, error: new Error(error instanceof Error ? error.stack : String(error)) };
    }
  };
  other.on('message', async (message: Message) => {
    if ('question' in message) return other.postMessage(await replyTo(message.id, message.question));
    const call = waiting.get(message.id);
    waiting.delete(message.id);
    if ('error' in message) call?.reject(message.error);
    else call?.resolve(message.result as Answer);
  });

  return (question) => {
    const call = Promise.withResolvers<Answer>();
    waiting.set(++asked, call);
    other.postMessage({ id: asked, question } satisfies Message);
    return call.promise;
  };
}
