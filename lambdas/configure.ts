import type { CloudFormationCustomResourceEvent } from 'aws-lambda';
import { applyOnDeploy } from '../shared/features/config-as-code/on-deploy.ts';
import type { HandlerFactory } from './handlers.ts';

/** Nothing may run before this, not even an extension's start: a failure there would leave CloudFormation waiting. */
export const createHandler: HandlerFactory =
  (services) => (event: CloudFormationCustomResourceEvent, context) =>
    applyOnDeploy(services, event, context.getRemainingTimeInMillis());
