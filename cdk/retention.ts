import { RemovalPolicy } from 'aws-cdk-lib';

/**
 * What holds data outlives the stack, unless the deploy that made it fails. A protected resource cannot be
 * deleted even then, and the attempt would fail the rollback.
 */
export function retention(deletionProtection = false): RemovalPolicy {
  return deletionProtection ? RemovalPolicy.RETAIN : RemovalPolicy.RETAIN_ON_UPDATE_OR_DELETE;
}
