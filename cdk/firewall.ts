import { Secret } from 'aws-cdk-lib/aws-secretsmanager';
import type { Construct } from 'constructs';
import { acknowledge } from './acknowledge.ts';

export interface Firewall {
  webAclArn: string;
  /** CloudFront sends it with each request, and the API refuses those without it. */
  originSecret: string;
}

/** A web ACL cannot be put on an HTTP API, whose own address would otherwise be a way around it. */
export function firewallOf(scope: Construct, webAclArn: string): Firewall {
  const secret = new Secret(scope, 'OriginSecret', {
    description: 'Shows the API that a request has passed the web ACL',
    generateSecretString: { excludePunctuation: true },
  });
  acknowledge(secret, 'SMG4', 'It gives no access. It only tells requests that came through CloudFront.');
  return { webAclArn, originSecret: secret.secretValue.unsafeUnwrap() };
}
