import { Aws } from 'aws-cdk-lib';
import { ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import type { IKey } from 'aws-cdk-lib/aws-kms';
import { functionNames } from '../shared/app.ts';
import type { Functions } from './functions.ts';

const USING = ['kms:Decrypt', 'kms:GenerateDataKey'];

/** DynamoDB and S3 use the key with their caller's rights. An imported key's policy must let SES in by itself. */
export function grantKey(key: IKey, functions: Functions, receivesMail: boolean): void {
  for (const name of functionNames)
    key.grant(functions.get(name), ...USING, 'kms:DescribeKey', 'kms:Encrypt');
  if (!receivesMail) return;
  const conditions = { StringEquals: { 'aws:SourceAccount': Aws.ACCOUNT_ID } };
  key.grant(new ServicePrincipal('ses.amazonaws.com', { conditions }), ...USING);
}
