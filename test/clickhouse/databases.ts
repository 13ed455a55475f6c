import { inject } from 'vitest';
import { Connection } from '../../shared/features/search/clickhouse/connection.ts';
import { randomId } from '../../shared/util/ids.ts';
import { PASSWORD, USERNAME } from './engine.ts';

export function connectTo({ url, database }) {
  return new Connection({ url, database, username: USERNAME }, PASSWORD, 60);
}

/** An empty database, as the runner's option `clickHouse` takes it. */
export async function newDatabase(url = inject('clickHouseUrl')) {
  const database = `test_${randomId()}`;
  const connection = connectTo({ url, database: 'default' });
  await connection.run(`CREATE DATABASE ${database}`);
  await connection.close();
  return { url, database, username: USERNAME, password: PASSWORD };
}
