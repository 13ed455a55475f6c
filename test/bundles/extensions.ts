import { expect } from 'vitest';
import { automating } from '../support/automations.ts';
import { refusal } from '../support/driver.ts';
import { finished } from '../support/sheets.ts';

/** The example extension and the ledger, in the api, jobs, dispatch, run and extract bundles. */
export async function scenario(system) {
  const { api } = system;
  const added = {
    iban: { type: 'string' },
    gross: { type: 'number' },
    encoding: { type: 'string' },
    trail: { type: 'string', multiple: true },
  };
  for (const [key, field] of Object.entries(added)) {
    await api.schema.putField({ params: { key }, body: { name: key, ...field } });
  }
  await api.schema.putCategory({
    params: { key: 'extended' },
    body: {
      name: 'Extended',
      match: { $path: { _starts_with: 'extended/' } },
      fields: ['vendor', 'amount', ...Object.keys(added)],
      extract: { encoding: 'x.encoding' },
    },
  });
  await api.schema.promote();
  const file = await system.addFile('extended/a.txt', { vendor: 'Bundled', amount: 100 }, 'Größe und Maße');

  expect((await refusal(system.change(file, { set: { iban: 'DE00 1234' } }))).errors).toMatchObject([
    { field: 'iban', detail: 'Its check digits are wrong.' },
  ]);
  const set = { iban: 'de89 3704 0044 0532 0130 00' };
  await finished(api, api.bulk.edit({ body: { ids: [file.id], set } }));
  const { runSteps, fieldsOf } = automating(system);
  await runSteps([{ type: 'extension', name: 'payments.addTax', options: { rate: 0.19 } }], file);
  expect(await fieldsOf(file)).toMatchObject({
    iban: 'DE89370400440532013000',
    gross: 119,
    encoding: 'UTF-8',
    trail: ['Main: 100'],
  });

  const { body } = await system.http('GET', '/x/payments?vendor=Bundled');
  expect(body).toContain('<td>a.txt<td>Bundled<td>100');
}
