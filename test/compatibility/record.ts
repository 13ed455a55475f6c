// Keeps what this release writes and promises, as a fixture for every later one: node test/compatibility/record.ts NAME
import { execFile } from 'node:child_process';
import { globSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { mkdtemp } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { strToU8, zipSync } from 'fflate';
import { startRunner } from '../../local/runner.ts';
import { invoiceNumbered, invoicePdf } from '../../local/sample/invoices.ts';
import { configureSample } from '../../local/sample/seed.ts';
import { openApiDocument } from '../../shared/contract/openapi.ts';
import { createClient, upload } from '../../shared/contract/sdk.ts';
import { dataUrl, pixel } from '../support/images.ts';

const VALUES = {
  string: 'Zoë "quoted"',
  text: 'two\nlines',
  url: 'https://example.com/a?b=c',
  number: 1234.5678,
  money: { amount: 19.99, currency: 'EUR' },
  boolean: false,
  date: '2026-02-28',
  select: 'one',
  location: { lat: 52.52, lng: 13.405 },
  delegate: 'group:finance',
  signature: dataUrl(pixel()),
  record: { item: 'Paper' },
  file: undefined,
};
const OPTIONS = {
  select: { options: ['one'] },
  record: { fields: [{ key: 'item', name: 'Item', type: 'string' }] },
};
const LISTS =
  'settings schema schema/draft schema/versions users groups automations views secrets folders/categories grants';

const data = await mkdtemp(join(tmpdir(), 'fieldstone-release-'));
const runner = await startRunner({ port: 0, data, variables: { POWERTOOLS_LOG_LEVEL: 'ERROR' } });
const { url, token } = runner.connection;
const api = createClient({ url, token });

async function settle() {
  while ((await api.system.status()).pending > 0) await sleep(50);
}

async function addFile(path, content) {
  await upload(api, { share: 'files', path, content: new Blob([content]) });
  await settle();
  return api.files.lookup({ query: { share: 'files', path } });
}

const tokens = await configureSample(api);
const draft = await api.schema.getDraft();
const typed = Object.keys(VALUES).map((type) => ({
  key: `a-${type}`,
  name: `A ${type}`,
  type,
  ...OPTIONS[type],
}));
const category = {
  key: 'typed',
  name: 'Typed',
  match: { $name: { _eq: 'typed.txt' } },
  fields: typed.map(({ key }) => key),
};
await api.schema.putDraft({
  body: { fields: [...draft.fields, ...typed], categories: [...draft.categories, category] },
});
await api.schema.promote();
await api.secrets.put({ params: { key: 'erp' }, body: { value: 'not a real secret' } });

const invoice = await addFile(
  'invoices/first.pdf',
  await invoicePdf(invoiceNumbered(1, Date.UTC(2026, 0, 9))),
);
const file = await addFile('typed.txt', 'typed');
const set = Object.fromEntries(
  Object.entries({ ...VALUES, file: invoice.id }).map(([type, value]) => [`a-${type}`, value]),
);
await api.files.updateFields({ params: { id: file.id }, body: { set: { ...set, 'a-number': 1 } } });
await api.files.updateFields({ params: { id: file.id }, body: { set: { 'a-number': VALUES.number } } });
await settle();

const expiresAt = new Date(Date.now() + 300 * 24 * 3600_000).toISOString();
const link = await api.links.create({ params: { id: file.id }, body: { expiresAt } });
await api.links.share({ params: { id: file.id }, body: { subject: 'user:bea', access: 'read' } });

const backup = `${data}.backup`;
await promisify(execFile)(process.execPath, ['bin/fieldstone.mjs', 'backup', backup], {
  env: { HOME: data, FIELDSTONE_URL: url, FIELDSTONE_TOKEN: token },
});

// The release stops during this wait, and a later one has to finish the run.
const sleeper = await addFile('waiting/typed.txt', 'waiting');
const steps = [
  { type: 'wait', duration: '5 minutes' },
  { type: 'setFields', set: { 'a-string': 'woken' } },
];
await api.automations.put({
  params: { key: 'sleeper' },
  body: { name: 'Sleeper', trigger: { type: 'manual' }, steps },
});
const started = await api.automations.run({ params: { key: 'sleeper' }, body: { files: [sleeper.id] } });
await settle();
const waiting = { run: started.items[0].id, file: sleeper.id };

const paths = [
  ...LISTS.split(' '),
  ...[invoice, file].flatMap(({ id }) => [`files/${id}`, `files/${id}/history`, `files/${id}/backlinks`]),
  `files/${invoice.id}/text`,
].map((path) => `/v1/${path}`);
const bodies = {};
for (const path of paths) {
  const response = await fetch(`${url}${path}`, { headers: { authorization: `Bearer ${token}` } });
  if (!response.ok) throw new Error(`${path} answered ${response.status}.`);
  bodies[path] = await response.json();
}
await runner.stop();

const stored = globSync('**', { cwd: data }).filter((path) => statSync(join(data, path)).isFile());
const archive = zipSync({
  'openapi.json': strToU8(JSON.stringify(openApiDocument(''))),
  'answers.json': strToU8(JSON.stringify({ url, tokens, bodies, link, waiting })),
  'backup.gz': readFileSync(backup),
  ...Object.fromEntries(stored.map((path) => [`data/${path}`, readFileSync(join(data, path))])),
});
const releases = join(import.meta.dirname, 'releases');
mkdirSync(releases, { recursive: true });
writeFileSync(join(releases, `${process.argv[2]}.zip`), archive, { flag: 'wx' });
rmSync(data, { recursive: true });
rmSync(backup);
