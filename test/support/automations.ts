import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import PostalMime from 'postal-mime';
import { afterEach, onTestFinished } from 'vitest';

export const AUTOMATION_FIELDS = [
  { key: 'vendor', type: 'string', permissions: [{ subject: 'everyone', allow: ['show', 'write', 'edit'] }] },
  { key: 'note', type: 'text' },
  { key: 'ticket', type: 'string' },
  { key: 'amount', type: 'number' },
  { key: 'count', type: 'number' },
  { key: 'paid', type: 'boolean' },
  { key: 'due', type: 'date' },
  { key: 'status', type: 'select', options: ['new', 'review', 'approved', 'paid'] },
  { key: 'tags', type: 'string', multiple: true },
  { key: 'salary', type: 'number', permissions: [] },
];

export function script(code, more = {}) {
  return { type: 'script', code, ...more };
}

export function recipe(key) {
  return JSON.parse(readFileSync(new URL(`../../examples/automations/${key}.json`, import.meta.url), 'utf8'));
}

/** Shorthands for working with a system's automations. */
export function automating(system) {
  const put = (key, body) => system.api.automations.put({ params: { key }, body: { name: key, ...body } });
  const start = async (key, body = {}, api = system.api) =>
    (await api.automations.run({ params: { key }, body, wait: 25 })).items;
  let made = 0;
  return {
    put,
    start,
    /** Saves steps as a manual automation, runs it on a file or on none, and answers the run. */
    async runSteps(steps, file = undefined, more = {}) {
      const key = `steps-${++made}`;
      await put(key, { trigger: { type: 'manual' }, steps, ...more });
      return (await start(key, { files: file && [file.id] }))[0];
    },
    async runsOf(query) {
      await system.settle();
      return system.everyPage((cursor) => system.api.runs.list({ query: { ...query, cursor } }));
    },
    async fieldsOf(file) {
      await system.settle();
      return (await system.reread(file)).fields;
    },
    async pathsIn(folder) {
      await system.settle();
      return (await system.searchAll({ folder })).map(({ path }) => path.slice(folder.length));
    },
    async requestsIn(folder, api = system.api) {
      await system.settle();
      const all = await system.everyPage((cursor) => api.requests.list({ query: { cursor } }));
      return all
        .filter(({ path }) => path.startsWith(folder))
        .sort((left, right) => left.path.localeCompare(right.path));
    },
    /** Lets that much time pass for timers, and does what falls due. */
    async later(milliseconds) {
      await system.settle();
      await system.tick(milliseconds);
      await system.hurry();
    },
    sentMail() {
      const folder = join(system.folder, 'sent-mail');
      const names = existsSync(folder) ? readdirSync(folder).sort() : [];
      return Promise.all(names.map((name) => PostalMime.parse(readFileSync(join(folder, name)))));
    },
  };
}

/** The same, with each test's automations deleted after it. */
export function useAutomations(system) {
  afterEach(async () => {
    for (const { key } of (await system.api.automations.list()).items)
      await system.api.automations.delete({ params: { key } });
  });
  return automating(system);
}

/** A loopback server for the present test. `answer` gives `{ status, headers, body }` for each request. */
export async function listen(answer = () => ({})) {
  const received = [];
  const server = createServer(async (message, response) => {
    const request = {
      method: message.method,
      url: message.url,
      headers: message.headers,
      body: await text(message),
    };
    received.push(request);
    const { status = 200, headers = {}, body = '' } = await answer(request, received.length);
    response.writeHead(status, headers).end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const { port } = server.address();
  return { received, port, host: `127.0.0.1:${port}`, url: `http://127.0.0.1:${port}` };
}
