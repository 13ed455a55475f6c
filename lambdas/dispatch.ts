import { dispatch } from '../shared/features/automations/dispatch.ts';
import { type HandlerFactory, queueHandler } from './handlers.ts';

export const createHandler: HandlerFactory = (services) => queueHandler(services, 'dispatch', dispatch);
