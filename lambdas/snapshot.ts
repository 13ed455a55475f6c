import { performTask } from '../shared/features/search/functions/tasks.ts';
import type { Task } from '../shared/features/search/tasks.ts';
import { type HandlerFactory, invokeHandler } from './handlers.ts';

export const createHandler: HandlerFactory = (services) =>
  invokeHandler<Task>(services, (task) => performTask(services, task));
