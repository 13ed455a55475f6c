import { answerHook, type HookQuestion } from '../shared/features/automations/hook.ts';
import { type HandlerFactory, invokeHandler } from './handlers.ts';

export const createHandler: HandlerFactory = (services) =>
  invokeHandler<HookQuestion>(services, (question) => answerHook(services, question));
