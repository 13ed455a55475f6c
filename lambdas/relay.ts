import type { DynamoDBStreamEvent } from 'aws-lambda';
import { relay } from '../shared/core/relay/relay.ts';
import { type HandlerFactory, invokeHandler } from './handlers.ts';

export const createHandler: HandlerFactory = (services) =>
  invokeHandler<DynamoDBStreamEvent>(services, ({ Records }) => relay(services, Records));
