import { features } from '../shared/app.ts';
import { workOnJob } from '../shared/core/jobs/worker.ts';
import { type HandlerFactory, queueHandler } from './handlers.ts';

export const createHandler: HandlerFactory = (services) =>
  queueHandler(services, 'jobs', (_services, message) => workOnJob(services, features, message));
