import type { SQSEvent } from 'aws-lambda';
import { extractOnEvent } from '../shared/features/extraction/on-event.ts';
import { answerRequest } from '../shared/features/extraction/on-request.ts';
import type { ExtractRequest } from '../shared/features/extraction/requests.ts';
import { type HandlerFactory, invokeHandler, queueHandler } from './handlers.ts';

/** Its queue brings new files, and other functions invoke it when somebody waits for the answer. */
export const createHandler: HandlerFactory = (services) => {
  const fromQueue = queueHandler(services, 'extract', extractOnEvent);
  const fromCaller = invokeHandler(services, (request: ExtractRequest) => answerRequest(services, request));
  return (event: SQSEvent | ExtractRequest, context) =>
    ('Records' in event ? fromQueue : fromCaller)(event as never, context);
};
