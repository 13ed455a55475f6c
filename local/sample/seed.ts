import { type Client, FieldstoneError } from '../../shared/contract/sdk.ts';
import { mapConcurrently } from '../../shared/util/concurrency.ts';
import { DAY } from '../../shared/util/time.ts';
import { glbOf } from './glb.ts';
import { invoiceNumbered, invoicePdf, totalOf } from './invoices.ts';
import { MODELS } from './models.ts';
import { photo } from './photos.ts';
import { AUTOMATIONS, FOLDERS, GROUPS, SCHEMA, USERS } from './workspace.ts';

const INVOICES = 240;
const PHOTOS = 24;

interface SampleFile {
  path: string;
  contentType: string;
  fields: Record<string, unknown>;
  content(): Uint8Array | Promise<Uint8Array>;
}

/** Makes the schema, the people and the automations through the public API, and answers each person's token. */
export async function configureSample(client: Client): Promise<Record<string, string>> {
  await client.schema.putDraft({ body: SCHEMA });
  await client.schema.promote();
  for (const [path, category] of Object.entries(FOLDERS))
    await client.categories.assign({ body: { share: 'files', path, category } });
  for (const [key, { name, grants }] of Object.entries(GROUPS)) {
    await client.groups.put({ params: { key }, body: { name } });
    for (const [path, access] of Object.entries(grants))
      await client.grants.put({ body: { share: 'files', path, subject: `group:${key}`, access } });
  }
  const tokens: Record<string, string> = {};
  for (const [key, user] of Object.entries(USERS)) {
    await client.users.put({ params: { key }, body: { ...user, email: `${key}@example.com` } });
    tokens[key] = (await client.tokens.create({ body: { user: key, name: 'Sample workspace' } })).token;
  }
  for (const [key, body] of Object.entries(AUTOMATIONS))
    await client.automations.put({ params: { key }, body });
  const unpaid = {
    // A credit note's total is negative, and nobody has to pay it.
    filter: { status: { _neq: 'paid' }, _not: { total: { _lt: 0 } } },
    folder: 'invoices/',
    sort: ['due'],
    columns: ['vendor', 'due', 'total', 'status'],
  };
  await client.views.put({
    params: { key: 'unpaid' },
    body: { name: 'Unpaid invoices', shared: true, ...unpaid },
  });
  const board = { share: 'files', folder: 'invoices/', columns: ['vendor', 'total', 'due'], sort: ['due'] };
  await client.views.put({
    params: { key: 'by-status' },
    body: {
      name: 'Invoices by status',
      shared: true,
      ...board,
      layout: { type: 'board', groupBy: 'status' },
    },
  });
  return tokens;
}

function sampleFiles(today: number): SampleFile[] {
  const invoices = Array.from({ length: INVOICES }, (_, index): SampleFile => {
    const invoice = invoiceNumbered(index, today);
    const status = (index > 30 && 'paid') || (index > 14 && 'approved') || undefined;
    return {
      path: `invoices/${invoice.number}.pdf`,
      contentType: 'application/pdf',
      // The others get their totals from extraction. The sample's own rule wants one before an approval.
      fields: status === 'approved' ? { status, total: totalOf(invoice) } : { status },
      content: () => invoicePdf(invoice),
    };
  });
  const photos = Array.from({ length: PHOTOS }, (_, index): SampleFile => {
    const { spot, mood, content } = photo(index, today);
    return {
      path: `photos/${spot}-${index + 1}.jpg`,
      contentType: 'image/jpeg',
      fields: { tags: [spot, mood] },
      content,
    };
  });
  const models = Object.entries(MODELS).map(([name, shapes]): SampleFile => {
    const fields = { artist: 'user:arlo', tags: ['prop'] };
    return {
      path: `models/${name}.glb`,
      contentType: 'model/gltf-binary',
      fields,
      content: () => glbOf(name, shapes()),
    };
  });
  // Some of each come first, so that there is something to see at once.
  return [...invoices.slice(0, 20), ...photos, ...models, ...invoices.slice(20)];
}

/** Uploads the files. Those that an earlier, interrupted start has put are left as they are. */
export async function uploadSample(client: Client): Promise<void> {
  await mapConcurrently(sampleFiles(Date.now() - (Date.now() % DAY)), 2, async ({ content, ...file }) => {
    const body = await content();
    try {
      const { url, method, headers } = await client.files.upload({
        body: { share: 'files', ...file, size: body.length, overwrite: false },
      });
      const response = await fetch(url, { method, headers, body });
      if (!response.ok) throw new Error(`The bucket answered ${response.status} for ${file.path}.`);
    } catch (error) {
      if (!(error instanceof FieldstoneError && error.status === 409)) throw error;
    }
  });
}
