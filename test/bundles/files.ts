import { expect } from 'vitest';

/** An encoded header needs a module that is loaded on demand, and a folder's move needs the jobs function. */
export async function scenario(system) {
  await system.putObject('bundled/from/a.txt', undefined, {
    Metadata: { author: '=?UTF-8?B?TcO8bGxlcg==?=' },
  });
  await system.settle();
  const file = await system.lookup('bundled/from/a.txt');
  expect(file.attributes).toEqual({ author: 'Müller' });

  const body = { share: 'files', path: 'bundled/from/', to: { path: 'bundled/to/' } };
  await system.api.folders.move({ body });
  await system.settle();
  expect((await system.reread(file)).path).toBe('bundled/to/a.txt');
}
