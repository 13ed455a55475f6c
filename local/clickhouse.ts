import { clickHouseVariable } from '../shared/features/search/engines.ts';
import { CLICKHOUSE_VARIABLE } from '../shared/features/search/topology.ts';
import { nameIn } from './cloud/names.ts';

export interface ClickHouseOptions {
  url: string;
  database?: string;
  username?: string;
  password?: string;
}

/** Where the local cloud keeps the password, as a deployment keeps it in a parameter of the user's. */
const PASSWORD_PARAMETER = `${nameIn('', { type: 'secrets', name: 'store' })}/clickhouse-password`;

/** Reads `http://USER@HOST:8123/DATABASE`. Other users of a machine can see arguments, so a variable may give the password. */
export function readClickHouseOption(text: string, variables: NodeJS.ProcessEnv): ClickHouseOptions {
  const address = URL.parse(text);
  if (!address || !/^https?:$/.test(address.protocol))
    throw new Error('--clickhouse takes an address such as http://USER@localhost:8123/DATABASE.');
  const options = {
    url: address.origin,
    database: address.pathname.replace(/^\/|\/$/g, '') || undefined,
    username: decodeURIComponent(address.username) || undefined,
    password: variables.CLICKHOUSE_PASSWORD || decodeURIComponent(address.password) || undefined,
  };
  clickHouseVariables(options);
  return options;
}

export function clickHouseVariables(options: ClickHouseOptions | undefined): Record<string, string> {
  if (!options) return {};
  const { password, ...settings } = options;
  const passwordParameter = password === undefined ? undefined : PASSWORD_PARAMETER;
  return { [CLICKHOUSE_VARIABLE]: clickHouseVariable({ ...settings, passwordParameter }) };
}

export function clickHouseParameters(options: ClickHouseOptions | undefined): Record<string, string> {
  return options?.password === undefined ? {} : { [PASSWORD_PARAMETER]: options.password };
}
