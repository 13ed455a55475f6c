import middy from '@middy/core';
import { mintAdminToken } from '../shared/features/people/bootstrap.ts';
import { type HandlerFactory, MIDDY_OPTIONS } from './handlers.ts';

export const createHandler: HandlerFactory = (services) =>
  middy(() => mintAdminToken(services), MIDDY_OPTIONS);
