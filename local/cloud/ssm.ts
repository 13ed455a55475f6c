import { seal, unseal } from '../../shared/util/sealing.ts';
import { ACCOUNT, REGION } from './names.ts';
import { AwsError, type AwsService, jsonCall, jsonError, jsonReply, notImplemented } from './protocol.ts';
import type { Sqlite } from './sqlite.ts';

const MAX_VALUE_BYTES = 4096;

/** Parameter Store's SecureStrings, encrypted with the data folder's secret. */
export function ssmService(sqlite: Sqlite, secret: string, given: Record<string, string> = {}): AwsService {
  sqlite.define('CREATE TABLE IF NOT EXISTS parameters (name TEXT PRIMARY KEY, sealed TEXT)');

  const perform = (operation: string, name: string, value: string): unknown => {
    if (operation === 'PutParameter') {
      if (value.length > MAX_VALUE_BYTES)
        throw new AwsError(400, 'ValidationException', 'A standard parameter holds 4 KB.');
      sqlite.run('INSERT OR REPLACE INTO parameters VALUES (?, ?)', name, seal(value, secret));
      return { Version: 1 };
    }
    const stored = sqlite.get<{ sealed: string }>('SELECT sealed FROM parameters WHERE name = ?', name);
    if (!stored) throw new AwsError(400, 'ParameterNotFound', `There is no parameter ${name}.`);
    if (operation === 'GetParameter')
      return { Parameter: { Name: name, Value: unseal(stored.sealed, secret) } };
    sqlite.run('DELETE FROM parameters WHERE name = ?', name);
    return {};
  };

  for (const [name, value] of Object.entries(given)) perform('PutParameter', name, value);

  return {
    describeError: jsonError,
    prepare(request) {
      const { operation, input } = jsonCall(request);
      if (!/^(Put|Get|Delete)Parameter$/.test(operation))
        throw notImplemented(`Systems Manager's ${operation}`);
      const name = String(input.Name);
      return {
        operation,
        input: { Name: name },
        permissions: [
          { action: `ssm:${operation}`, resource: `arn:aws:ssm:${REGION}:${ACCOUNT}:parameter${name}` },
        ],
        perform: () => jsonReply(perform(operation, name, String(input.Value))),
      };
    },
  };
}
