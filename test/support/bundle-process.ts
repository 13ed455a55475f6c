// Plays Lambda's runtime for one bundle: loads its handler, and answers invocations from the parent process.
import { pathToFileURL } from 'node:url';

const [file, exported] = process.argv[2].split('.');
const handler = (await import(pathToFileURL(`${file}.mjs`).href))[exported];

process.on('disconnect', () => process.exit());
process.on('message', async ({ id, event, context, remainingMs }) => {
  try {
    process.send({
      id,
      result: await handler(event, { ...context, getRemainingTimeInMillis: () => remainingMs }),
    });
  } catch (error) {
    process.send({ id, error: error.stack });
  }
});
process.send({ parameters: handler.length });
