import { ingest } from '../shared/features/ingest/ingest.ts';
import { type HandlerFactory, queueHandler } from './handlers.ts';

export const createHandler: HandlerFactory = (services) => queueHandler(services, 'ingest', ingest);
