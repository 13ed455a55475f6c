import middy from '@middy/core';
import type { APIGatewayProxyEventV2, Context } from 'aws-lambda';
import type { HttpResponse } from '../shared/core/http/raw-response.ts';
import { startExtensions } from '../shared/features/extensions/lifecycle.ts';
import { hasExtensions } from '../shared/features/extensions/load.ts';
import { compressed } from './api/http/compress.ts';
import { shapeResponse } from './api/http/extended.ts';
import { errorResponse } from './api/http/responses.ts';
import { rawRequestOf, serve } from './api/http/serve.ts';
import { routeFor } from './api/routes/index.ts';
import { type HandlerFactory, MIDDY_OPTIONS } from './handlers.ts';

export const createHandler: HandlerFactory = (services) => {
  const answer = (event: APIGatewayProxyEventV2, { awsRequestId }: Context): Promise<HttpResponse> =>
    serve(services, routeFor, event).catch((error) => errorResponse(services, error, awsRequestId));

  return middy(answer, MIDDY_OPTIONS)
    .after((request) => {
      // Middy runs the `after` steps in reverse, so this one sees the finished answer.
      request.response &&= compressed(request.response, request.event.headers['accept-encoding']);
    })
    .before(() => startExtensions(services))
    .after(async (request) => {
      const { event, response } = request;
      if (response && hasExtensions(services))
        request.response = await shapeResponse(services, event.rawPath, rawRequestOf(event), response);
    })
    .onError(async (request) => {
      request.response = await errorResponse(services, request.error, request.context.awsRequestId);
    });
};
