import { isDeepStrictEqual } from 'node:util';
import { paginateListObjectsV2 } from '@aws-sdk/client-s3';
import { paginate } from '../../shared/contract/sdk.ts';
import { mapConcurrently } from '../../shared/util/concurrency.ts';

const all = (fetchPage) => Array.fromAsync(paginate(fetchPage));

async function filesBelow(api, folder) {
  const children = await all((cursor) =>
    api.files.list({ query: { share: 'files', folder, cursor, limit: 1000 } }),
  );
  const nested = await mapConcurrently(children, 2, async (child) =>
    child.kind === 'folder' ? filesBelow(api, child.path) : [child],
  );
  return nested.flat();
}

function differences(what, expected, actual) {
  const keys = [...new Set([...expected.keys(), ...actual.keys()])];
  return keys
    .filter((key) => !isDeepStrictEqual(expected.get(key), actual.get(key)))
    .map(
      (key) =>
        `${what}: ${key} should be ${JSON.stringify(expected.get(key))}, and is ${JSON.stringify(actual.get(key))}`,
    );
}

async function historyGaps(api, { id, path, version }) {
  const versions = (
    await all((cursor) => api.files.history({ params: { id }, query: { cursor, limit: 1000 } }))
  ).map((entry) => entry.version);
  const whole = versions.length === version && versions.every((number, index) => number === version - index);
  return whole ? [] : [`history: ${path} is at version ${version}, and has ${versions}`];
}

/** Holds a settled system to the log of acknowledged operations, and answers every violation. */
export async function check({ api, s3, bucket }, { tagged, owned }) {
  const files = await filesBelow(api, '');
  const found = await all((cursor) => api.search.query({ body: { cursor, limit: 1000 } }));
  const pages = await Array.fromAsync(paginateListObjectsV2({ client: s3 }, { Bucket: bucket }));
  const objects = pages.flatMap(({ Contents = [] }) => Contents).filter(({ Key }) => !Key.endsWith('/'));
  const index = (items, entry) => new Map(items.map(entry));
  const [shared, own] = [
    files.filter(({ id }) => tagged.has(id)),
    files.filter(({ path }) => !path.startsWith('shared/')),
  ];
  const { deadLetters } = await api.system.status();

  return [
    ...differences(
      'writes',
      index([...tagged], ([id, tags]) => [id, tags.toSorted()]),
      index(shared, ({ id, fields }) => [id, fields.tags?.toSorted()]),
    ),
    ...differences(
      'writes',
      index(owned, ({ id, path, size, amount }) => [id, [path, size, amount]]),
      index(own, ({ id, path, size, fields }) => [id, [path, size, fields.amount]]),
    ),
    ...differences(
      'effects',
      index([...tagged], ([id, tags]) => [id, tags.length]),
      index(shared, ({ id, fields }) => [id, fields.effects?.length]),
    ),
    ...differences(
      'bucket and table',
      index(objects, ({ Key, Size }) => [Key, Size]),
      index(files, ({ path, size }) => [path, size]),
    ),
    ...differences(
      'table and search',
      index(files, (file) => [file.id, file]),
      index(found, (file) => [file.id, file]),
    ),
    ...(await mapConcurrently(files, 8, (file) => historyGaps(api, file))).flat(),
    ...(deadLetters > 0 ? [`dead letters: ${deadLetters}`] : []),
  ];
}
