import { executeRun } from '../shared/features/automations/engine/execute.ts';
import { type HandlerFactory, queueHandler } from './handlers.ts';

export const createHandler: HandlerFactory = (services) => queueHandler(services, 'run', executeRun);
