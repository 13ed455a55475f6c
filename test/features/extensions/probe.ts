import { defineExtension } from 'fieldstone/extension';

const seen = { starts: [], errors: [], attempts: 0 };

/** Uses every hook in a way that a test can see from outside. */
export default defineExtension({
  name: 'probe',
  before: [
    { on: 'file.*', category: 'memo', handle: ({ file }) => ({ set: { note: `saw ${file.fields.iban}` } }) },
    {
      on: 'config.changed',
      collection: 'groups',
      handle({ key, value }, { refuse }) {
        if (key === 'forbidden') refuse('Not that name.');
        return value && { ...value, name: String(value.name).toUpperCase() };
      },
    },
  ],
  after: [
    {
      on: 'file.fields_changed',
      async handle({ file, changes }, context) {
        if (!changes.amount) return;
        const changed = { append: { trail: [`${context.caller.user}: ${changes.amount.to}`] } };
        await context.asSystem().services.files.update(file.id, changed);
        if (changes.amount.to === 13 && ++seen.attempts < 3) throw new Error('The ledger is away.');
      },
    },
  ],
  read: (file) =>
    file.name === 'shaped.txt' ? { ...file, fields: { ...file.fields, vendor: 'shaped' } } : file,
  response(response) {
    response.headers.set('x-probe', 'yes');
    return response;
  },
  start: ({ environment }) => void seen.starts.push(environment.functionName),
  error: (error) => void seen.errors.push(error.message),
  extractors: [
    {
      finds: ['x.firstLine'],
      async extract({ bytes }) {
        const [value] = new TextDecoder().decode(await bytes()).split('\n');
        if (value === 'throw') throw new Error('No such line.');
        return { 'x.firstLine': { value } };
      },
    },
  ],
  endpoints: [
    { path: '/seen', public: true, handle: (_request, { caller }) => Response.json({ ...seen, caller }) },
    { path: '/broken', handle: () => Promise.reject(new Error('A page broke.')) },
  ],
});
