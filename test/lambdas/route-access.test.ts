import { beforeAll, describe, expect, test } from 'vitest';
import { allRoutes } from '../../shared/contract/index.ts';
import { DAY } from '../../shared/util/time.ts';
import { useSystem } from '../support/system.ts';

const system = useSystem();
const ROLES = ['reader', 'writer', 'folderAdmin', 'admin'];
const LEAST = { user: 'reader', read: 'reader', write: 'writer', manage: 'folderAdmin', admin: 'admin' };
const tokens = {};
const clients = {};
let standing;
let made = 0;

beforeAll(async () => {
  await system.defineSchema([
    { key: 'note', type: 'string', permissions: [{ subject: 'everyone', allow: ['show', 'write', 'edit'] }] },
  ]);
  for (const [role, access] of [
    ['reader', 'read'],
    ['writer', 'write'],
    ['folderAdmin', 'admin'],
  ]) {
    clients[role] = await system.addUser(role, { grants: { 'team/': access } });
    tokens[role] = clients[role].token;
  }
  tokens.admin = system.connection.token;
  clients.admin = system.api;
  standing = await system.addFile('team/standing.txt');
});

const newPath = () => `team/${made++}`;
const inTeam = (path) => ({ share: 'files', path });
const newFile = async () => ({ id: (await system.addFile(newPath())).id });
const newFolder = async () =>
  inTeam((await system.addFile(`${newPath()}/inside`)).path.replace('inside', ''));
const onStanding =
  (more = {}) =>
  async () => ({ params: { id: standing.id }, ...more });
const upload = () => ({ ...inTeam(newPath()), size: 1 });
const link = { expiresAt: new Date(Date.now() + DAY).toISOString() };

async function deletedFile() {
  const params = await newFile();
  await system.api.files.delete({ params });
  return params;
}

/** An upload in parts belongs to whoever began it. A reader can begin none, and tries someone else's. */
async function begun(role) {
  const api = clients[role === 'reader' ? 'writer' : role];
  const params = { id: (await api.files.beginMultipart({ body: upload() })).id };
  const [{ url }] = (await api.files.signParts({ params, body: { numbers: [1] } })).items;
  await fetch(url, { method: 'PUT', body: 'x' });
  return { params };
}

async function ownComment(role) {
  const { id } = await clients[role].comments.add({ params: { id: standing.id }, body: { text: 'Seen' } });
  return { params: { id: standing.id, comment: id } };
}

/** A request that works for each route whose answer depends on a grant. `nothing` is its status if there is nothing to act on. */
const REQUESTS = {
  'categories.assign': async () => ({ body: { ...inTeam(`${newPath()}/`), category: 'all' } }),
  'categories.ofFolder': async () => ({ query: inTeam('team/') }),
  'grants.put': async () => ({ body: { ...inTeam(`${newPath()}/`), subject: 'user:admin', access: 'read' } }),
  'links.create': onStanding({ body: link }),
  'links.revoke': async () => ({
    params: { id: (await system.api.links.create({ params: standing, body: link })).id },
  }),
  'links.share': onStanding({ body: { subject: 'user:admin' } }),
  'files.list': async () => ({ query: { share: 'files', folder: 'team/' } }),
  'files.lookup': async () => ({ query: inTeam(standing.path) }),
  'files.updateFields': onStanding({ body: { set: { note: 'changed' } } }),
  'files.updateAttributes': onStanding({ body: { set: { comment: 'changed' } } }),
  'files.upload': async () => ({ body: upload() }),
  'files.beginMultipart': async () => ({ body: upload() }),
  'files.signParts': async (role) => ({ ...(await begun(role)), body: { numbers: [1] } }),
  'files.completeMultipart': begun,
  'files.abortMultipart': begun,
  'files.move': async () => ({ params: await newFile(), body: { path: newPath() } }),
  'files.copy': async () => ({ params: { id: standing.id }, body: { path: newPath() } }),
  'files.delete': async () => ({ params: await newFile() }),
  'values.take': onStanding({ body: { from: 'none' }, nothing: 422 }),
  'trash.list': async () => ({ query: { share: 'files', folder: 'team/' } }),
  'trash.restore': async () => ({ params: await deletedFile(), body: {} }),
  'trash.purge': async () => ({ params: await deletedFile() }),
  'versions.restore': onStanding({ body: { versionId: 'none' }, nothing: 404 }),
  'folders.tree': async () => ({ query: inTeam('team/') }),
  'folders.create': async () => ({ body: inTeam(`${newPath()}/`) }),
  'folders.move': async () => ({ body: { ...(await newFolder()), to: { path: `${newPath()}/` } } }),
  'folders.copy': async () => ({ body: { ...(await newFolder()), to: { path: `${newPath()}/` } } }),
  'folders.delete': async () => ({ body: await newFolder() }),
  'extraction.listSuggested': async () => ({}),
  'review.list': async () => ({}),
  'review.pages': onStanding({ nothing: 404 }),
  'review.confirm': onStanding({ body: {} }),
  'review.undo': onStanding({ nothing: 404 }),
  'extraction.text': onStanding({ nothing: 404 }),
  'extraction.accept': async () => ({ params: { id: standing.id, field: 'note' }, nothing: 404 }),
  'extraction.reject': async () => ({ params: { id: standing.id, field: 'note' }, nothing: 404 }),
  'comments.add': onStanding({ body: { text: 'Seen' } }),
  'comments.edit': async (role) => ({ ...(await ownComment(role)), body: { text: 'Changed' } }),
  'comments.delete': ownComment,
  'bulk.edit': async () => ({ body: { ids: [standing.id], set: { note: newPath() } } }),
  'sheets.import': async () => ({
    query: { share: 'files' },
    body: `path,note\n${standing.path},${newPath()}\n`,
    headers: { 'content-type': 'text/csv' },
  }),
};

/** The status of a request. A job that was let in, and then refused file by file, counts as refused. */
async function statusOf(
  { method, path },
  token,
  { params = {}, query = {}, body = undefined, headers = {} } = {},
) {
  const url = `${path.replace(/\{(\w+)\}/g, (_match, name) => params[name] ?? (name === 'key' ? 'none' : '1'))}?${new URLSearchParams(query)}`;
  const answer = await system.http(method, url, { token, body, headers: { ...headers, prefer: 'wait=25' } });
  return answer.body?.errors?.some(({ code }) => code === 'forbidden') ? 403 : answer.status;
}

describe.each(allRoutes().map(({ group, name, route }) => [`${group}.${name}`, route.access, route]))(
  '%s is for %s',
  (name, access, route) => {
    test('and no other', async () => {
      expect((await statusOf(route, null)) === 401).toBe(access !== 'public');
      for (const role of ROLES) {
        const isAllowed = access === 'public' || ROLES.indexOf(role) >= ROLES.indexOf(LEAST[access]);
        if (['public', 'user', 'admin'].includes(access)) {
          // The request is malformed, so that those who are let in get a 400 or a 404 and change nothing.
          const status = await statusOf(route, tokens[role], { query: { malformed: 'yes' } });
          expect([role, status]).toEqual([role, isAllowed ? expect.toBeOneOf([400, 404]) : 403]);
          continue;
        }
        const standard = route.path.startsWith('/v1/files/{id}') && !route.body ? onStanding() : undefined;
        const { nothing, ...request } = await (
          REQUESTS[name] ??
          standard ??
          expect.unreachable(`Add a request for ${name}.`)
        )(role);
        const refusals = name.match(/Multipart|Parts|revoke/) ? [403, 404] : [403];
        expect([role, await statusOf(route, tokens[role], request)]).toEqual([
          role,
          expect.toBeOneOf(isAllowed ? [200, 202, 204, nothing] : refusals),
        ]);
      }
    });
  },
);
