import { CustomResource, Duration } from 'aws-cdk-lib';
import type { IFunction } from 'aws-cdk-lib/aws-lambda';
import type { Construct } from 'constructs';

/** If the function cannot answer at all, CloudFormation would wait an hour, and the rollback another. */
const PATIENCE = Duration.minutes(5);

/** Has the function `configure` do something whenever a deploy finds the properties changed. */
export function deployStep(
  scope: Construct,
  id: string,
  handler: IFunction,
  type: string,
  properties: Record<string, string>,
): CustomResource {
  return new CustomResource(scope, id, {
    serviceToken: handler.functionArn,
    serviceTimeout: PATIENCE,
    resourceType: `Custom::Fieldstone${type}`,
    properties,
  });
}
