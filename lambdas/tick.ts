import { tick } from '../shared/core/tick.ts';
import { type HandlerFactory, invokeHandler } from './handlers.ts';

export const createHandler: HandlerFactory = (services) =>
  invokeHandler<{ time: string }>(services, ({ time }) => tick(services, Date.parse(time)));
