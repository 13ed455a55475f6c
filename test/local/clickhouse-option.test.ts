import { expect, test } from 'vitest';
import { clickHouseVariables, readClickHouseOption } from '../../local/clickhouse.ts';

test('--clickhouse names the user and the database, and its password reaches no variable of a function', () => {
  const options = readClickHouseOption('http://ann:p%40ss@localhost:8123/files', {});
  expect(options).toEqual({
    url: 'http://localhost:8123',
    database: 'files',
    username: 'ann',
    password: 'p@ss',
  });
  expect(JSON.stringify(clickHouseVariables(options))).not.toContain('p@ss');
  expect(readClickHouseOption('http://localhost:8123', { CLICKHOUSE_PASSWORD: 'x' }).password).toBe('x');
});

test.each([
  ['localhost:8123', 'takes an address'],
  ['tcp://localhost:9000', 'takes an address'],
  ['http://localhost:8123/a;b', 'database is not valid'],
])('--clickhouse %s is refused', (text, cause) => {
  expect(() => readClickHouseOption(text, {})).toThrow(cause);
});
