import { Stack } from 'aws-cdk-lib';
import { PolicyStatement } from 'aws-cdk-lib/aws-iam';
import type { IBucket } from 'aws-cdk-lib/aws-s3';
import type { Construct } from 'constructs';
import { functionNames, grantsOf } from '../shared/app.ts';
import type { FunctionName } from '../shared/aws/topology/grants.ts';
import { FolderPath, Key } from '../shared/contract/common.ts';
import { DECLARED_VARIABLE, type Declared, overlap } from '../shared/features/objects/locations.ts';
import { DEFAULT_SHARE } from '../shared/features/objects/shares.ts';
import { acknowledge } from './acknowledge.ts';
import type { Functions } from './functions.ts';

export interface ShareProps {
  /** An existing bucket in the stack's account and region. Without it, a new one is made. */
  bucket?: IBucket;
  /** Empty, or ending in `/`. The functions get no access to the objects outside it. */
  prefix?: string;
  /** The functions get no right to change its objects. */
  readOnly?: boolean;
}

type Declaration = Declared & { resource: IBucket };

/** The id under which CDK keeps the one function that edits the notifications of all of a stack's buckets. */
const NOTIFICATIONS_HANDLER = 'BucketNotificationsHandler050a0587b7544547bf325f094a3db834';

function isReading(action: string): boolean {
  return /^s3:(Get|ListBucket$)/.test(action);
}

/** The buckets and prefixes that may be connected as shares, besides the share `files`. */
export class Shares {
  readonly #scope: Construct;
  readonly #declared: Declaration[] = [];

  constructor(scope: Construct, shares: Record<string, ShareProps>, newBucket: (key: string) => IBucket) {
    this.#scope = scope;
    for (const [key, { bucket, prefix = '', readOnly = false }] of Object.entries(shares)) {
      const resource = bucket ?? newBucket(key);
      const declaration = { key, bucket: resource.bucketName, prefix, readOnly, resource };
      this.#validate(declaration);
      this.#declared.push(declaration);
      if (bucket) this.#sendEvents(bucket);
    }
  }

  get bucketNames(): string[] {
    return [...new Set(this.#declared.map(({ bucket }) => bucket))];
  }

  /** Gives each function the same rights on every share as the topology gives it on the bucket `files`. */
  grantTo(functions: Functions): void {
    for (const name of functionNames) {
      for (const declaration of this.#declared) grant(functions, name, declaration);
    }
    const declared = this.#declared.map(({ resource: _resource, ...location }) => location);
    functions.get('api').addEnvironment(DECLARED_VARIABLE, Stack.of(this.#scope).toJsonString(declared));
  }

  #validate(share: Declaration): void {
    const refuse = (reason: string): never => {
      throw new Error(`The share "${share.key}" ${reason}`);
    };
    if (!Key.safeParse(share.key).success) refuse('needs a key of letters, digits, _ and -.');
    if (share.key === DEFAULT_SHARE) refuse('exists already. Choose another key.');
    if (!FolderPath.safeParse(share.prefix).success) refuse('needs a prefix that is empty or ends in "/".');
    if (/[*?]|\$\{/.test(share.prefix))
      refuse('has a prefix that IAM would read as a wildcard or a variable.');
    const other = this.#declared.find((known) => overlap(known, share));
    if (other) refuse(`overlaps the share "${other.key}".`);
  }

  /**
   * For an imported bucket CDK reads the notifications, adds EventBridge, and writes them all back. It leaves
   * EventBridge on when the share goes, since others may have come to rely on it.
   */
  #sendEvents(bucket: IBucket): void {
    bucket.enableEventBridgeNotification();
    const handler = Stack.of(bucket).node.tryFindChild(NOTIFICATIONS_HANDLER);
    if (!handler) return;
    acknowledge(
      handler,
      'IAM4',
      "CDK's own function, which runs only during a deploy, logs by the managed policy.",
    );
    acknowledge(
      handler,
      'IAM5',
      "CDK's own function, which runs only during a deploy, edits bucket notifications.",
    );
  }
}

function grant(
  functions: Functions,
  name: FunctionName,
  { resource: bucket, prefix, readOnly }: Declaration,
): void {
  const lambda = functions.get(name);
  const grants = grantsOf(name).filter(
    ({ resource }) => resource.type === 'bucket' && resource.name === 'files',
  );
  const allowed = (onObjects: boolean): string[] => {
    const actions = grants.flatMap((each) => ((each.prefix !== undefined) === onObjects ? each.actions : []));
    return [...new Set(actions)].filter((action) => !readOnly || isReading(action));
  };
  const allow = (actions: string[], arn: string): void => {
    if (actions.length > 0) lambda.addToRolePolicy(new PolicyStatement({ actions, resources: [arn] }));
  };
  // With a condition on the prefix, HEAD would answer 403 for a missing key.
  allow(allowed(false), bucket.bucketArn);
  allow(allowed(true), bucket.arnForObjects(`${prefix}*`));

  const key = bucket.encryptionKey;
  if (!key || grants.length === 0) return;
  key.grant(
    lambda,
    'kms:Decrypt',
    ...(allowed(true).includes('s3:PutObject') ? ['kms:GenerateDataKey'] : []),
  );
}
