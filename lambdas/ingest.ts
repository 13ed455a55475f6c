import { ingest } from '../shared/files/ingest.ts';
import { type HandlerFactory, queueHandler } from './handlers.ts';

export const createHandler: HandlerFactory = (services) => queueHandler(services, 'ingest', ingest);
