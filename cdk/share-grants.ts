import { Token } from 'aws-cdk-lib';
import { ManagedPolicy, PolicyStatement } from 'aws-cdk-lib/aws-iam';
import type { IBucket } from 'aws-cdk-lib/aws-s3';
import type { Construct } from 'constructs';
import { functionNames, grantsOf } from '../shared/app.ts';
import type { FunctionName } from '../shared/aws/topology/grants.ts';
import type { Declared } from '../shared/features/objects/locations.ts';
import { batches, groupBy } from '../shared/util/collections.ts';
import { acknowledge } from './acknowledge.ts';
import type { Functions } from './functions.ts';

export type Declaration = Declared & { resource: IBucket };

interface Actions {
  onBucket: string[];
  onObjects: string[];
}

/** A role's own policies hold 10,240 characters in all, and the topology's grants need most of them. */
const INLINE_CHARACTERS = 1500;

/** A managed policy holds 6,144 characters. The rest is for the actions. */
const MANAGED_LIMITS = { count: Number.POSITIVE_INFINITY, bytes: 5000 };

const LONGEST_BUCKET_NAME = 63;

/** How long a share's bucket name and prefix are once the stack is deployed, at most. */
export function lengthOf({ bucket, prefix }: Declared): { bucket: number; prefix: number } {
  return {
    bucket: Token.isUnresolved(bucket) ? LONGEST_BUCKET_NAME : bucket.length,
    prefix: Buffer.byteLength(JSON.stringify(prefix)),
  };
}

function charactersFor(share: Declared): number {
  const { bucket, prefix } = lengthOf(share);
  return 2 * ('"arn:aws-us-gov:s3:::",'.length + bucket) + prefix;
}

/** The same as the topology allows the function on the bucket `files`. */
function actionsOf(name: FunctionName): Actions {
  const grants = grantsOf(name).filter(
    ({ resource }) => resource.type === 'bucket' && resource.name === 'files',
  );
  const where = (onObjects: boolean): string[] => {
    const matching = grants.filter(({ prefix }) => (prefix !== undefined) === onObjects);
    return [...new Set(matching.flatMap(({ actions }) => actions))].sort();
  };
  return { onBucket: where(false), onObjects: where(true) };
}

function isReading(action: string): boolean {
  return /^s3:(Get|ListBucket(Versions)?$)/.test(action);
}

function statementsFor({ onBucket, onObjects }: Actions, shares: Declaration[]): PolicyStatement[] {
  return [...groupBy(shares, ({ readOnly }) => readOnly)].flatMap(([readOnly, alike]) => {
    const allow = (wanted: string[], arnOf: (share: Declaration) => string): PolicyStatement[] => {
      const actions = wanted.filter((action) => !readOnly || isReading(action));
      const resources = [...new Set(alike.map(arnOf))];
      return actions.length > 0 ? [new PolicyStatement({ actions, resources })] : [];
    };
    return [
      // With a condition on the prefix, HEAD would answer 403 for a missing key.
      ...allow(onBucket, ({ resource }) => resource.bucketArn),
      ...allow(onObjects, ({ resource, prefix }) => resource.arnForObjects(`${prefix}*`)),
    ];
  });
}

function managedPolicies(
  scope: Construct,
  id: string,
  actions: Actions,
  shares: Declaration[],
): ManagedPolicy[] {
  return batches(shares, MANAGED_LIMITS, charactersFor).map((batch, index) => {
    const policy = new ManagedPolicy(scope, `${id}${index + 1}`, {
      statements: statementsFor(actions, batch),
    });
    acknowledge(policy, 'IAM5', 'Object keys are not known in advance, so a grant covers a prefix.');
    return policy;
  });
}

/** Lets the functions use the shares. Many shares go into managed policies, which functions with equal rights share. */
export function grantShares(scope: Construct, functions: Functions, shares: Declaration[]): void {
  const fitInline = shares.reduce((sum, share) => sum + charactersFor(share), 0) <= INLINE_CHARACTERS;
  const made = new Map<string, ManagedPolicy[]>();
  for (const name of functionNames) {
    const [lambda, actions] = [functions.get(name), actionsOf(name)];
    if (actions.onBucket.length + actions.onObjects.length === 0) continue;
    if (fitInline) {
      for (const statement of statementsFor(actions, shares)) lambda.addToRolePolicy(statement);
    } else {
      const alike = JSON.stringify(actions);
      const policies = made.get(alike) ?? managedPolicies(scope, `SharesLike-${name}-`, actions, shares);
      made.set(alike, policies);
      for (const policy of policies) lambda.role?.addManagedPolicy(policy);
    }
    for (const { resource, readOnly } of shares) {
      const writes = !readOnly && actions.onObjects.includes('s3:PutObject');
      resource.encryptionKey?.grant(lambda, 'kms:Decrypt', ...(writes ? ['kms:GenerateDataKey'] : []));
    }
  }
}
