import { setTimeout } from 'node:timers/promises';
import { unzipSync } from 'fflate';
import { ingestIsIdle } from '../support/files.ts';
import { FIELD_KEYS, Model } from './model.ts';

export const TOP_FOLDERS = ['open/', 'team/', 'hr/', 'pat/'];
export const GROUPS = ['hr', 'interns'];

const MARK = /zq[a-z]{10}/g;
const EVERYONE = [{ subject: 'everyone', allow: ['show', 'write', 'edit'] }];
const HR = [{ subject: 'group:hr', allow: ['show', 'write', 'edit'] }];

export const FIELDS = [
  { key: 'note', permissions: EVERYONE },
  { key: 'salary', permissions: HR },
  { key: 'review', permissions: [{ subject: 'user:ann', allow: ['show'] }] },
  { key: 'margin', permissions: [...EVERYONE, { subject: 'group:interns', deny: ['show'] }] },
  { key: 'bonus', type: 'select', options: ['none'], permissions: HR },
  { key: 'approved', type: 'boolean', boundToContent: true },
].map((field) => ({ type: 'string', filterable: true, ...field }));

const BY_ANYONE = { type: 'manual', runnableBy: ['everyone'] };
const TELLING = `{{ file.name }} ${FIELD_KEYS.map((key) => `{{ file.fields.${key} }}`).join(' ')}`;

/** Each tries to put a file's secrets where some user could find them. */
export const AUTOMATIONS = {
  'as-user': {
    trigger: BY_ANYONE,
    runAs: 'user',
    steps: [{ type: 'script', code: 'return [file, await files.search({})]' }],
  },
  'as-system': {
    trigger: BY_ANYONE,
    steps: [
      { type: 'log', message: TELLING },
      { type: 'fail', message: TELLING },
    ],
  },
  approval: {
    trigger: BY_ANYONE,
    steps: [{ type: 'approval', assignees: ['user:pat', 'user:ann'], message: TELLING }],
  },
  request: {
    trigger: BY_ANYONE,
    steps: [{ type: 'requestMove', assignee: 'user:pat', destinations: ['/open/wanted/'] }],
  },
  bonus: {
    trigger: { type: 'event', events: ['file.fields_changed'], blocking: true },
    filter: { note: { _eq: 'work out the bonus' } },
    steps: [{ type: 'script', code: 'file.fields.bonus = file.fields.salary ?? "unknown"' }],
  },
};

export class Violation extends Error {}

export const at = (path) => ({ share: 'files', path });

/** A running Fieldstone and the model of it. */
export class World {
  model = new Model();
  /** What has been done so far, in words. */
  story = [];
  requests = 0;

  constructor(system, random) {
    this.system = system;
    this.random = random;
    this.admin = { key: 'admin', admin: true, token: system.connection.token, groups: new Set() };
  }

  get living() {
    return this.model.items.filter(({ deleted }) => !deleted);
  }

  get users() {
    return this.model.users.filter(({ deleted }) => !deleted);
  }

  word() {
    return Array.from({ length: 10 }, () => String.fromCharCode(97 + this.random.below(26))).join('');
  }

  /** A new secret of an item. Wherever its mark turns up, the model is asked whether it may. */
  secret(item, what, field = undefined) {
    const mark = `zq${this.word()}`;
    this.model.secrets.set(mark, { what, field, holders: [item] });
    return mark;
  }

  /** Another item has come to hold the secrets in this text, by right. */
  share(text, item) {
    for (const mark of text.match(MARK) ?? []) this.model.secrets.get(mark).holders.push(item);
  }

  require(holds, fault) {
    if (!holds) throw new Violation(fault);
  }

  /** Waits until no background work is left, without sitting through delays. */
  async settle() {
    const deadline = Date.now() + 60_000;
    while ((await this.do(this.admin, 'GET', '/v1/status')).pending > 0) {
      if (Date.now() > deadline) throw new Error('The background work does not end.');
      if (ingestIsIdle(this.system)) this.system.cloud.messages.endDelays();
      await setTimeout(10);
    }
  }

  /** Sends a request as a user or as the holder of a link, and looks for secrets in its answer and behind its URLs. */
  async ask(asker, method, path, body = undefined, headers = {}) {
    this.requests++;
    const bearer = asker.item ? {} : { authorization: `Bearer ${asker.token}` };
    const isCsv = typeof body === 'string';
    const response = await fetch(`${this.system.connection.url}${path}`, {
      method,
      headers: {
        ...bearer,
        'content-type': isCsv ? 'text/csv' : 'application/json',
        prefer: 'wait=25',
        ...headers,
      },
      body: isCsv ? body : JSON.stringify(body),
      redirect: 'manual',
    });
    const text = await response.text();
    const request = `${method} ${path} ${JSON.stringify(body) ?? ''}`;
    this.require(response.status < 500, `${request} answered ${response.status}.`);
    if (!asker.admin) {
      const answer = `${text} ${[...response.headers.values()].join(' ')}`;
      this.#search(asker, request, answer);
      for (const url of new Set(answer.match(/http:[^"\s]+X-Amz-Signature[^"\s]+/g))) {
        this.#search(asker, `${request}, behind ${new URL(url).pathname},`, await download(url));
      }
    }
    const isJson = response.headers.get('content-type')?.includes('json');
    return { ok: response.status < 400, status: response.status, body: isJson ? JSON.parse(text) : text };
  }

  /** A request that the model says is allowed. */
  async do(user, ...request) {
    const [method, path] = request;
    const answer = await this.ask(user, ...request);
    const failure = !answer.ok || (answer.body.type && answer.body.status === 'failed');
    this.require(!failure, `${user.key} was refused ${method} ${path}: ${JSON.stringify(answer.body)}`);
    return answer.body;
  }

  #search(asker, request, answer) {
    // An error may repeat what the request named.
    for (const mark of new Set(answer.match(MARK)).difference(new Set(request.match(MARK)))) {
      const secret = this.model.secrets.get(mark);
      if (!secret || (asker.item ? this.model.linkShows(asker, secret) : this.model.mayKnow(asker, secret)))
        continue;
      const who = asker.item ? `the link to ${asker.item.path}` : asker.key;
      const context = answer.slice(Math.max(0, answer.indexOf(mark) - 200), answer.indexOf(mark) + 40);
      throw new Violation(
        `${request} showed ${who} the ${secret.field ?? secret.what} of ${secret.holders[0].path}: …${context}…`,
      );
    }
  }
}

async function download(url) {
  const response = await fetch(url.replaceAll('&#38;', '&'));
  const bytes = Buffer.from(await response.arrayBuffer());
  const parts = bytes.subarray(0, 2).toString() === 'PK' ? Object.entries(unzipSync(bytes)) : [['', bytes]];
  return [...response.headers.values(), ...parts.map(([name, part]) => `${name} ${Buffer.from(part)}`)].join(
    ' ',
  );
}
