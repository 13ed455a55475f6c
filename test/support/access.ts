import { DAY } from '../../shared/util/time.ts';

export const OPEN = [{ subject: 'everyone', allow: ['show', 'write', 'edit', 'append'] }];

export const onlyFor = (subject) => [{ subject, allow: ['show', 'write', 'edit'] }];

export const at = (path) => ({ share: 'files', path });

export function grant(api, path, subject, access) {
  return api.grants.put({ body: { ...at(path), subject, access } });
}

/** An admin's route reads the configuration anew, so the API knows at once what another function has changed. */
export const refreshRights = (system) => system.api.groups.list();

export async function grantsUnder(system, folder) {
  await refreshRights(system);
  const all = await system.everyPage((cursor) => system.api.grants.list({ query: { cursor } }));
  return all
    .filter(({ path }) => path.startsWith(folder))
    .map((held) => `${held.path} ${held.subject} ${held.access}`);
}

export function link(api, { id }) {
  return api.links.create({ params: { id }, body: { expiresAt: new Date(Date.now() + DAY).toISOString() } });
}

/** The status that a call ends in, with 200 for any success. */
export const statusOf = (call) =>
  call.then(
    () => 200,
    (error) => error.status ?? Promise.reject(error),
  );

export const openLink = (system, { token }, path = '') =>
  statusOf(system.api.links.open({ params: { token }, body: { path } }));

export const moveFolder = (api, path, to) =>
  api.folders.move({ body: { ...at(path), to: { path: to } }, wait: 25 });
