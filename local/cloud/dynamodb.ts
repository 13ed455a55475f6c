import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Item } from '../../shared/aws/items.ts';
import { type TableName, TTL_ATTRIBUTE, tables } from '../../shared/aws/topology/resources.ts';
import type { Dynalite } from './dynalite.ts';
import { arns, localName } from './names.ts';
import { AwsError, type AwsService, jsonCall, jsonError, jsonReply, notImplemented } from './protocol.ts';
import { STREAMED_TABLE } from './stream.ts';

const READS = ['GetItem', 'BatchGetItem', 'Query', 'Scan'];
const WRITES = ['PutItem', 'DeleteItem', 'BatchWriteItem'];

export function dynamoDbService(engine: Dynalite): AwsService {
  return {
    describeError: jsonError,
    prepare(request) {
      const { operation, input } = jsonCall(request);
      if (!READS.includes(operation) && !WRITES.includes(operation))
        throw notImplemented(`DynamoDB's ${operation}`);
      const names = input.RequestItems ? Object.keys(input.RequestItems) : [String(input.TableName)];
      const streamed = WRITES.includes(operation) && names.includes(STREAMED_TABLE);
      if (streamed && operation !== 'PutItem')
        throw notImplemented(`a stream of ${operation} on the files table`);
      return {
        operation,
        input,
        permissions: names.map((name) => ({ action: `dynamodb:${operation}`, resource: arns.table(name) })),
        perform: async () => jsonReply(await engine.call(operation, input)),
      };
    },
  };
}

/** Does what TTL does: removes expired items, some time after they expired. */
export async function removeExpiredItems(engine: Dynalite, signal: AbortSignal): Promise<void> {
  const expired = `${TTL_ATTRIBUTE} < :now`;
  const now = (): Item => ({ ':now': { N: String(Math.floor(Date.now() / 1000)) } });
  for (const name of Object.keys(tables) as TableName[]) {
    const TableName = localName({ type: 'table', name });
    const ProjectionExpression = [tables[name].partitionKey, tables[name].sortKey ?? []].flat().join(', ');
    let ExclusiveStartKey: Item | undefined;
    do {
      const page = await engine.call<{ Items: Item[]; LastEvaluatedKey?: Item }>('Scan', {
        ...{ TableName, ProjectionExpression, ExclusiveStartKey, Limit: 500 },
        ...{ FilterExpression: expired, ExpressionAttributeValues: now() },
      });
      for (const Key of page.Items) {
        try {
          await engine.call('DeleteItem', {
            TableName,
            Key,
            ConditionExpression: expired,
            ExpressionAttributeValues: now(),
          });
        } catch (error) {
          if (!(error instanceof AwsError && error.code === 'ConditionalCheckFailedException')) throw error;
        }
      }
      ExclusiveStartKey = page.LastEvaluatedKey;
      await nextTurn();
    } while (ExclusiveStartKey && !signal.aborted);
  }
}
