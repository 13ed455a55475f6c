import { Aws, CustomResource, Duration, RemovalPolicy } from 'aws-cdk-lib';
import { PolicyStatement, Role, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import { Code, Function as Lambda, Runtime } from 'aws-cdk-lib/aws-lambda';
import { LogGroup, type RetentionDays } from 'aws-cdk-lib/aws-logs';
import type { IBucket } from 'aws-cdk-lib/aws-s3';
import { Construct } from 'constructs';
import { acknowledge } from './acknowledge.ts';

/**
 * A stack has the status ROLLBACK_IN_PROGRESS only when its creation has failed. The answer is always a success,
 * since a failure would keep the stack from being deleted. The SDK is the one that Lambda's runtime brings.
 */
const SWEEP = `const { CloudFormation } = require('@aws-sdk/client-cloudformation');
const { S3 } = require('@aws-sdk/client-s3');

async function sweep({ StackId, ResourceProperties: { Bucket } }) {
  const { Stacks } = await new CloudFormation({}).describeStacks({ StackName: StackId });
  if (Stacks[0].StackStatus !== 'ROLLBACK_IN_PROGRESS') return;
  const s3 = new S3({});
  const { Versions = [], DeleteMarkers = [] } = await s3.listObjectVersions({ Bucket });
  for (const { Key, VersionId } of [...Versions, ...DeleteMarkers]) await s3.deleteObject({ Bucket, Key, VersionId });
}

exports.handler = async (event) => {
  if (event.RequestType === 'Delete') await sweep(event).catch(console.error);
  const { StackId, RequestId, LogicalResourceId } = event;
  const answer = { Status: 'SUCCESS', PhysicalResourceId: 'sweeper', StackId, RequestId, LogicalResourceId };
  await fetch(event.ResponseURL, { method: 'PUT', body: Buffer.from(JSON.stringify(answer)) });
};`;

/**
 * Empties a bucket when the first deploy of its stack fails, so that the rollback can delete it. What writes to
 * the bucket during a deploy must depend on this.
 */
export class Sweeper extends Construct {
  constructor(scope: Construct, id: string, props: { bucket: IBucket; logRetention: RetentionDays }) {
    super(scope, id);
    const { bucket, logRetention: retention } = props;
    const logGroup = new LogGroup(this, 'Logs', { retention, removalPolicy: RemovalPolicy.DESTROY });
    const role = new Role(this, 'Role', { assumedBy: new ServicePrincipal('lambda.amazonaws.com') });
    logGroup.grantWrite(role);
    for (const [action, resource] of Object.entries({
      'cloudformation:DescribeStacks': Aws.STACK_ID,
      's3:ListBucketVersions': bucket.bucketArn,
      's3:DeleteObjectVersion': bucket.arnForObjects('*'),
    })) {
      role.addToPolicy(new PolicyStatement({ actions: [action], resources: [resource] }));
    }
    const handler = new Lambda(this, 'Function', {
      description: 'Empties the data bucket if the first deploy fails',
      runtime: Runtime.NODEJS_24_X,
      code: Code.fromInline(SWEEP),
      handler: 'index.handler',
      memorySize: 256,
      timeout: Duration.minutes(2),
      role,
      logGroup,
    });
    new CustomResource(this, 'Resource', {
      serviceToken: handler.functionArn,
      serviceTimeout: Duration.minutes(5),
      resourceType: 'Custom::FieldstoneSweeper',
      properties: { Bucket: bucket.bucketName },
    });
    acknowledge(this, 'IAM5', 'The keys in the bucket are not known in advance.');
    acknowledge(this, 'L1', 'Node 24 is the long-term release that the other functions use.');
  }
}
