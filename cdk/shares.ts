import { Stack } from 'aws-cdk-lib';
import type { IBucket } from 'aws-cdk-lib/aws-s3';
import { type Construct, DependencyGroup } from 'constructs';
import { FolderPath, Key } from '../shared/contract/common.ts';
import {
  DECLARED_IN_TABLE,
  DECLARED_VARIABLE,
  type Declared,
  overlap,
} from '../shared/features/objects/locations.ts';
import { DEFAULT_SHARE } from '../shared/features/objects/shares.ts';
import { acknowledge } from './acknowledge.ts';
import { deployStep } from './deploy-step.ts';
import type { Functions } from './functions.ts';
import { type Declaration, grantShares, lengthOf } from './share-grants.ts';

export interface ShareProps {
  /** An existing bucket in the stack's account and region. Without it, a new one is made. */
  bucket?: IBucket;
  /** Empty, or ending in `/`. The functions get no access to the objects outside it. */
  prefix?: string;
  /** The functions get no right to change its objects. */
  readOnly?: boolean;
}

/** The id under which CDK keeps the one function that edits the notifications of all of a stack's buckets. */
const NOTIFICATIONS_HANDLER = 'BucketNotificationsHandler050a0587b7544547bf325f094a3db834';

/** A function's variables hold 4 KB in all. */
const MAX_VARIABLE_BYTES = 500;

/** Lambda measures a variable as JSON, where each quote of ours takes two bytes. */
function bytesFor(share: Declared): number {
  const { bucket, prefix } = lengthOf(share);
  return JSON.stringify(JSON.stringify({ ...share, bucket: '', prefix: '' })).length + bucket + 2 * prefix;
}

/** The buckets and prefixes that may be connected as shares, besides the share `files`. */
export class Shares {
  /** What must be deployed before the functions know of the shares. */
  readonly ready = new DependencyGroup();
  readonly #scope: Construct;
  readonly #declared: Declaration[] = [];

  constructor(scope: Construct, shares: Record<string, ShareProps>, newBucket: (key: string) => IBucket) {
    this.#scope = scope;
    for (const [key, { bucket, prefix = '', readOnly = false }] of Object.entries(shares)) {
      const resource = bucket ?? newBucket(key);
      const declaration = { key, bucket: resource.bucketName, prefix, readOnly, resource };
      this.#validate(declaration);
      // Two changes of one bucket's notifications at the same moment would conflict.
      if (bucket && !this.bucketNames.includes(declaration.bucket)) this.#sendEvents(bucket);
      this.#declared.push(declaration);
    }
  }

  get bucketNames(): string[] {
    return [...new Set(this.#declared.map(({ bucket }) => bucket))];
  }

  /** Gives the functions their rights on every share, and tells them what is declared. */
  grantTo(functions: Functions): void {
    grantShares(this.#scope, functions, this.#declared);
    const declared = this.#declared.map(({ resource: _resource, ...location }) => location);
    const json = Stack.of(this.#scope).toJsonString(declared);
    const fits = declared.reduce((sum, share) => sum + bytesFor(share), 0) <= MAX_VARIABLE_BYTES;
    for (const name of ['api', 'configure'])
      functions.get(name).addEnvironment(DECLARED_VARIABLE, fits ? json : DECLARED_IN_TABLE);
    if (fits) return;
    this.ready.add(
      deployStep(this.#scope, 'DeclaredShares', functions.get('configure'), 'Shares', { Shares: json }),
    );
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
