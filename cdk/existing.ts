import { Token } from 'aws-cdk-lib';
import type { TableAttributes } from 'aws-cdk-lib/aws-dynamodb';
import type { TableName } from '../shared/aws/topology/resources.ts';

/** What an earlier deployment left behind, or a restore has made. The output `Existing` has the current names. */
export interface ExistingProps {
  /** The ARN of the stream of the files table, which includes the table's name. */
  filesTableStream?: string;
  stateTable?: string;
  filesBucket?: string;
  dataBucket?: string;
  /** The user pool's id. */
  userPool?: string;
  /** Where in Parameter Store the secrets are. A restored state table has a new name, and needs the old path. */
  secretsPath?: string;
}

const NAMES = ['filesTableStream', 'stateTable', 'filesBucket', 'dataBucket', 'userPool', 'secretsPath'];
const STREAM_ARN = /^arn:[\w-]+:dynamodb:[\w-]+:\d+:table\/([\w.-]+)\/stream\/.+$/;

/** Refuses what would deploy and then not open. */
export function requireWhole(existing: ExistingProps): void {
  const { filesTableStream, stateTable, secretsPath } = existing;
  const unknown = Object.keys(existing).find((name) => !NAMES.includes(name));
  if (unknown) throw new Error(`existing has no "${unknown}". It takes: ${NAMES.join(', ')}.`);
  if (!filesTableStream !== !stateTable)
    throw new Error(
      'The two tables belong together. Give both existing.filesTableStream and existing.stateTable.',
    );
  if (secretsPath !== undefined && !Token.isUnresolved(secretsPath) && !/^(\/[\w.-]+)+$/.test(secretsPath))
    throw new Error('existing.secretsPath takes a path such as /fieldstone/NAME, without a final slash.');
}

export function existingTable(existing: ExistingProps, name: TableName): TableAttributes | undefined {
  const { filesTableStream: tableStreamArn, stateTable } = existing;
  if (!tableStreamArn) return undefined;
  if (name === 'state') return { tableName: stateTable };
  const tableName = STREAM_ARN.exec(tableStreamArn)?.[1];
  if (!tableName)
    throw new Error(`existing.filesTableStream takes the ARN of a table's stream, not "${tableStreamArn}".`);
  return { tableName, tableStreamArn };
}
