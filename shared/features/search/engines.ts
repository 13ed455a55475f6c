/** Which engine answers. The deployment names the one that it wants, and a rebuild makes that the one in use. */

import * as z from 'zod';
import { singleItem } from '../../aws/keys.ts';
import type { Services } from '../../core/services.ts';
import { CLICKHOUSE_VARIABLE } from './topology.ts';

function isPlainAddress(url: string): boolean {
  const { username, password, search, hash } = URL.parse(url) ?? {};
  return !username && !password && !search && !hash;
}

const ClickHouseSettings = z.strictObject({
  url: z
    .url({
      protocol: /^https?$/,
      error: 'Give the address of its HTTP interface, such as https://host:8443.',
    })
    .refine(isPlainAddress, 'Give the address alone, without a user, a password or a query.'),
  database: z
    .string()
    .regex(/^[A-Za-z_]\w{0,99}$/, 'Use letters, digits and _.')
    .default('default'),
  username: z.string().min(1).default('default'),
  /** The name of a SecureString in Parameter Store. */
  passwordParameter: z.string().min(1).optional(),
});
export type ClickHouseSettings = z.output<typeof ClickHouseSettings>;

/** The value of `CLICKHOUSE_VARIABLE`. Throws if the settings cannot work. */
export function clickHouseVariable(settings: z.input<typeof ClickHouseSettings>): string {
  const { data, error } = ClickHouseSettings.safeParse(settings);
  if (data) return JSON.stringify(data);
  const [{ path = [], message = '' } = {}] = error.issues;
  throw new Error(`ClickHouse's ${path.join('.')} is not valid. ${message}`);
}

/** Nothing if the deployment wants DuckDB. Only `tick` and `snapshot` are told. */
export function wantedClickHouse({ environment }: Services): ClickHouseSettings | undefined {
  const settings = environment.optional(CLICKHOUSE_VARIABLE);
  return settings === undefined ? undefined : JSON.parse(settings);
}

/** One copy of the files in ClickHouse. It says all that is needed, so it can answer after the deployment has moved on. */
export interface ClickHouseCopy extends Omit<ClickHouseSettings, 'passwordParameter'> {
  /** The reference of our own copy of the secret. */
  password?: string;
  /** The names of its tables begin with this. */
  prefix: string;
}

export interface EngineState {
  /** Without one, DuckDB answers. */
  clickHouse?: ClickHouseCopy;
  /** Why ClickHouse could not follow the feed when it last tried. */
  trouble?: string;
  /** When Athena's table was last written from ClickHouse, and where the feed was then. */
  exported?: { at: number; covers: number };
}

export const engineKey = singleItem<EngineState>('search-engine');

/** The job that moves search to the wanted engine, while there is one. */
export const switchKey = singleItem<{ job: string; at: number }>('search-switch');

export async function engineState(services: Services): Promise<EngineState> {
  return (await services.state.get(engineKey))?.value ?? {};
}

type Address = Pick<ClickHouseSettings, 'url' | 'database'>;

export function isSameEngine(left: Address | undefined, right: Address | undefined): boolean {
  return left?.url === right?.url && left?.database === right?.database;
}
