import { detect } from 'chardet';
import { defineExtension } from 'fieldstone/extension';

/** What the example extension leaves out: an after hook, an extractor, a variable, and a CommonJS package. */
export default defineExtension({
  name: 'ledger',
  after: [
    {
      on: 'file.fields_changed',
      category: 'extended',
      async handle({ file, changes }, { services }) {
        if (!changes.amount) return;
        const trail = [`${process.env.LEDGER_NAME}: ${changes.amount.to}`];
        await services.files.update(file.id, { append: { trail } });
      },
    },
  ],
  extractors: [
    {
      finds: ['x.encoding'],
      extract: async ({ bytes }) => ({ 'x.encoding': { value: detect(await bytes()) } }),
    },
  ],
});
