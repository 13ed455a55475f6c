import { defineExtension } from 'fieldstone/extension';

/** Values are other people's text, and must stay text in a page. */
function escapeHtml(value: unknown): string {
  return String(value ?? '').replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

// For files with the fields `vendor`, `iban`, `amount` and `gross`.
export default defineExtension({
  name: 'payments',

  // Refuses an IBAN whose check digits are wrong, and stores the others without spaces.
  before: [
    {
      on: 'file.fields_changed',
      handle({ file, changes }, context) {
        if (!changes.iban?.to) return undefined;
        const iban = String(file.fields.iban).replaceAll(' ', '').toUpperCase();
        const digits = `${iban.slice(4)}${iban.slice(0, 4)}`.replace(/[A-Z]/g, (letter) =>
          String(Number.parseInt(letter, 36)),
        );
        if (!/^\d{5,}$/.test(digits) || BigInt(digits) % 97n !== 1n)
          context.refuse('Its check digits are wrong.', 'iban');
        return { set: { iban } };
      },
    },
  ],

  // { "type": "extension", "name": "payments.addTax", "options": { "rate": 0.19 } }
  steps: {
    async addTax({ file, options }, { services, refuse }) {
      if (typeof file?.fields.amount !== 'number') return refuse('The file has no amount.');
      const gross = Math.round(file.fields.amount * (1 + Number(options.rate)) * 100) / 100;
      await services.files.update(file.id, { set: { gross } });
      return gross;
    },
  },

  // GET /x/payments?vendor=Acme lists what the caller may see.
  endpoints: [
    {
      path: '/payments',
      async handle(request, { services }) {
        const vendor = new URL(request.url).searchParams.get('vendor');
        const { items } = await services.files.search({
          filter: { vendor: vendor ? { _eq: vendor } : { _nnull: true } },
          sort: ['-amount'],
        });
        const rows = items.map(
          ({ name, fields }) =>
            `<tr><td>${[name, fields.vendor, fields.amount].map(escapeHtml).join('<td>')}`,
        );
        const page = `<!doctype html><title>Payments</title><table><tr><th>File<th>Vendor<th>Amount${rows.join('')}</table>`;
        return new Response(page, { headers: { 'content-type': 'text/html; charset=utf-8' } });
      },
    },
  ],
});
