const editable = [{ subject: 'everyone', allow: ['show', 'write', 'edit'] }];

export const INVOICE_FIELDS = [
  { key: 'vendor', name: 'Vendor', type: 'string', filterable: true, permissions: editable },
  {
    key: 'total',
    name: 'Total',
    type: 'money',
    currency: 'EUR',
    permissions: [...editable, { subject: 'group:interns', deny: ['show'] }],
  },
  { key: 'due', name: 'Due', type: 'date' },
  {
    key: 'status',
    name: 'Status',
    type: 'select',
    filterable: true,
    options: [
      { key: 'new', label: 'New' },
      { key: 'paid', label: 'Paid' },
    ],
  },
  {
    ...{ key: 'lines', name: 'Lines', type: 'record', multiple: true },
    fields: [
      { key: 'item', name: 'Item', type: 'string' },
      { key: 'net', name: 'Net', type: 'number' },
    ],
  },
  {
    key: 'remarks',
    name: 'Remarks',
    type: 'string',
    multiple: true,
    permissions: [{ subject: 'everyone', allow: ['show', 'append'] }],
  },
];

/** Every file is an invoice. */
export async function defineInvoices(system, otherCategories = []) {
  await system.api.groups.put({ params: { key: 'interns' }, body: { name: 'interns' } });
  const fields = INVOICE_FIELDS.map(({ key }) => key);
  return system.defineSchema(INVOICE_FIELDS, [
    ...otherCategories,
    { key: 'invoice', name: 'Invoice', match: {}, fields, columns: ['vendor', 'total', 'status'] },
  ]);
}

/** Adds files with values to a folder, and answers them once search has them. */
export async function addFiles(system, folder, valuesByName) {
  const files = [];
  for (const [name, values] of Object.entries(valuesByName))
    files.push(await system.addFile(`${folder}${name}`, values));
  await system.settle();
  return files;
}
