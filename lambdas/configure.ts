import type { CloudFormationCustomResourceEvent } from 'aws-lambda';
import { applyOnDeploy } from '../shared/features/config-as-code/on-deploy.ts';
import { type HandlerFactory, invokeHandler } from './handlers.ts';

export const createHandler: HandlerFactory = (services) =>
  invokeHandler<CloudFormationCustomResourceEvent>(services, (event) => applyOnDeploy(services, event));
