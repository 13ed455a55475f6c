import { Stack, Token } from 'aws-cdk-lib';
import { PolicyStatement } from 'aws-cdk-lib/aws-iam';
import type { IKey } from 'aws-cdk-lib/aws-kms';
import { clickHouseVariable } from '../shared/features/search/engines.ts';
import { CLICKHOUSE_VARIABLE } from '../shared/features/search/topology.ts';
import type { Functions } from './functions.ts';

export interface ClickHouseProps {
  /** The address of its HTTP interface, such as `https://abc.eu-west-1.aws.clickhouse.cloud:8443`. */
  url: string;
  /** It must exist. Both are `default` by default. */
  database?: string;
  username?: string;
  /** The name of a SecureString in Parameter Store, in this account and region, that holds the password. */
  passwordParameter?: string;
  /** The key that encrypts the parameter, unless that is the one which AWS manages. */
  passwordKey?: IKey;
}

/** Stands in for an address that is only known at deploy time, while the other settings are checked. */
const LATER = 'https://known.later';

/** Only `snapshot` reads the password. It keeps a copy among Fieldstone's own secrets for `search`. */
export function enableClickHouse(functions: Functions, { passwordKey, ...settings }: ClickHouseProps): void {
  const url = Token.isUnresolved(settings.url) ? LATER : settings.url;
  const value = clickHouseVariable({ ...settings, url }).replace(LATER, () => settings.url);
  for (const name of ['tick', 'snapshot']) functions.get(name).addEnvironment(CLICKHOUSE_VARIABLE, value);

  if (settings.passwordParameter === undefined) return;
  const snapshot = functions.get('snapshot');
  const resourceName = settings.passwordParameter.replace(/^\//, '');
  const parameter = Stack.of(snapshot).formatArn({ service: 'ssm', resource: 'parameter', resourceName });
  snapshot.addToRolePolicy(new PolicyStatement({ actions: ['ssm:GetParameter'], resources: [parameter] }));
  passwordKey?.grantDecrypt(snapshot);
}
