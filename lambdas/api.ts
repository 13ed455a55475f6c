import middy from '@middy/core';
import type { APIGatewayProxyEventV2 } from 'aws-lambda';
import { problemResponses } from './api/http/responses.ts';
import { serve } from './api/http/serve.ts';
import { routes } from './api/routes/index.ts';
import { type HandlerFactory, MIDDY_OPTIONS } from './handlers.ts';

export const createHandler: HandlerFactory = (services) =>
  middy((event: APIGatewayProxyEventV2) => serve(services, routes, event), MIDDY_OPTIONS).use(
    problemResponses(services),
  );
