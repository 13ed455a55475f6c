import { DeleteObjectCommand, PutObjectCommand, S3Client } from '@aws-sdk/client-s3';
import { expect, vi } from 'vitest';
import { createClient } from '../../shared/contract/client.ts';
import { allRoutes } from '../../shared/contract/index.ts';
import { retryingFetch } from '../../shared/contract/retries.ts';
import { conformingFetch } from './conformance.ts';

/** A typed client that also holds every answer to the contract, and to the OpenAPI document. */
function checkedClient(url, token, patienceMs) {
  const client = createClient({
    url,
    token,
    fetch: retryingFetch(conformingFetch, { retries: 0, patienceMs }),
  });
  for (const { group, name, route } of allRoutes()) {
    const call = client[group][name];
    client[group][name] = async (input) => {
      const answer = await call(input);
      if (route.response && !route.rawResponse) expect(route.response.parse(answer)).toEqual(answer);
      return answer;
    };
  }
  return client;
}

/** The refusal that a call ends in. */
export async function refusal(call) {
  const error = await call.then(
    (answer) => expect.unreachable(`Expected a refusal, and got ${JSON.stringify(answer)}`),
    (thrown) => thrown,
  );
  if (error.name !== 'FieldstoneError') throw error;
  return { status: error.status, code: error.code, detail: error.message, errors: error.errors };
}

/** Uses a running Fieldstone from outside, over HTTP. */
export class Driver {
  /** How long `api` sends a throttled request again. */
  patienceMs = 0;

  connect(connection) {
    const { url, token, s3 } = connection;
    this.connection = connection;
    this.api = checkedClient(url, token, this.patienceMs);
    this.bucket = s3.bucket;
    this.awsSettings = { endpoint: s3.endpoint, region: s3.region, credentials: { ...s3 } };
    this.s3 = new S3Client({ ...this.awsSettings, forcePathStyle: true });
  }

  /** A request that the typed client would not send. A `body` that is no string or buffer goes as JSON. */
  async http(method, path, { body = undefined, headers = {}, token = this.connection.token } = {}) {
    const response = await conformingFetch(`${this.connection.url}${path}`, {
      method,
      headers: {
        ...(token && { authorization: `Bearer ${token}` }),
        'content-type': 'application/json',
        ...headers,
      },
      body:
        body === undefined || typeof body === 'string' || body instanceof Uint8Array
          ? body
          : JSON.stringify(body),
      redirect: 'manual',
    });
    const text = await response.text();
    const isJson = response.headers.get('content-type')?.includes('json');
    return { status: response.status, headers: response.headers, body: isJson ? JSON.parse(text) : text };
  }

  putObject(Key, Body = `content of ${Key}`, more = {}) {
    return this.s3.send(new PutObjectCommand({ Bucket: this.bucket, Key, Body, ...more }));
  }

  deleteObject(Key, more = {}) {
    return this.s3.send(new DeleteObjectCommand({ Bucket: this.bucket, Key, ...more }));
  }

  lookup(path, share = 'files') {
    return this.api.files.lookup({ query: { share, path } });
  }

  /** Puts an object, and answers its file with these values set. */
  async addFile(path, set = undefined, content = undefined) {
    await this.putObject(path, content);
    const file = await this.lookup(path);
    return set ? this.change(file, { set }) : file;
  }

  change({ id }, body, api = this.api) {
    return api.files.updateFields({ params: { id }, body });
  }

  reread({ id }, api = this.api) {
    return api.files.get({ params: { id } });
  }

  async historyOf({ id }, api = this.api) {
    return (await api.files.history({ params: { id }, query: { limit: 1000 } })).items;
  }

  /** Promotes a schema. Names default to keys, and without categories one gives every field to every file. */
  async defineSchema(fields, categories = [{ key: 'all', match: {}, fields: fields.map(({ key }) => key) }]) {
    const named = (items) => items.map((item) => ({ name: item.key, ...item }));
    await this.api.schema.putDraft({ body: { fields: named(fields), categories: named(categories) } });
    return this.api.schema.promote();
  }

  /** Makes a user with these groups and grants, and answers a client that acts as them, with its `token`. */
  async addUser(key, { groups = [], grants = {}, admin = false } = {}) {
    for (const group of groups) await this.api.groups.put({ params: { key: group }, body: { name: group } });
    await this.api.users.put({ params: { key }, body: { name: key, groups, admin } });
    for (const [path, access] of Object.entries(grants)) {
      await this.api.grants.put({ body: { share: 'files', path, subject: `user:${key}`, access } });
    }
    const { token } = await this.api.tokens.create({ body: { user: key, name: 'test' } });
    return this.clientFor(token);
  }

  clientFor(token) {
    return Object.assign(checkedClient(this.connection.url, token, this.patienceMs), { token });
  }

  /** Waits until no background work is left. */
  async settle(eachTime = () => {}) {
    await vi.waitFor(
      async () => {
        eachTime();
        expect((await this.api.system.status()).pending).toBe(0);
      },
      { timeout: 60_000, interval: 20 },
    );
  }

  /** Every item of a list or a search, over all its pages. */
  async everyPage(fetchPage) {
    const items = [];
    let cursor;
    do {
      const page = await fetchPage(cursor);
      items.push(...page.items);
      cursor = page.nextCursor;
    } while (cursor);
    return items;
  }

  searchAll(body = {}, api = this.api) {
    return this.everyPage((cursor) => api.search.query({ body: { limit: 1000, ...body, cursor } }));
  }
}
