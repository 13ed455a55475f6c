import { DAY } from '../../shared/util/time.ts';
import { at, GROUPS } from './world.ts';

// Each action does something to Fieldstone and the same to the model. It returns what it did, or nothing if it could not.

const inDays = (days) => new Date(Date.now() + days * DAY).toISOString();

export function saveUser(world, { key, groups, disabled }) {
  return world.do(world.admin, 'PUT', `/v1/users/${key}`, { name: key, groups: [...groups], disabled });
}

export async function addUser(world, key, more = {}) {
  const user = { key, groups: new Set(), formerGroups: new Set(), ...more };
  await saveUser(world, user);
  user.token = (await world.do(world.admin, 'POST', '/v1/tokens', { user: key, name: 'model' })).token;
  world.model.users.push(user);
  return user;
}

export async function addGroup(world, key) {
  await world.do(world.admin, 'PUT', `/v1/groups/${key}`, { name: key });
  world.model.groups.add(key);
}

export async function putGrant(world, actor, path, subject, access) {
  await world.do(actor, 'PUT', '/v1/grants', { ...at(path), subject, access });
  world.model.setGrant(path, subject, access);
  return `${actor.key} gives ${subject} ${access} on ${path}`;
}

export async function addLink(world, maker, item) {
  const { token } = await world.do(maker, 'POST', `/v1/files/${item.id}/links`, { expiresAt: inDays(1) });
  world.model.links.push({ token, item, maker });
  return `${maker.key} links ${item.path}`;
}

/** Mostly a user who has this access at all these paths, and else the admin. */
export function someoneWith(world, access, ...paths) {
  const able = world.users.filter((user) => paths.every((path) => world.model.has(user, access, path)));
  return (world.random.chance(0.85) && world.random.pick(able)) || world.admin;
}

function someSubject({ random, users, model }) {
  return random.pick([
    ...users.map(({ key }) => `user:${key}`),
    ...[...model.groups].map((key) => `group:${key}`),
  ]);
}

function forget(model, subject) {
  model.grants = model.grants.filter((grant) => grant.subject !== subject);
  for (const item of model.items) item.kept = item.kept?.filter((grant) => grant.subject !== subject);
}

export const PEOPLE_ACTIONS = {
  grant(world) {
    const { path } = world.random.pick(world.living.filter((item) => item.path.endsWith('/')));
    const access = world.random.pick(['read', 'read', 'write', 'admin']);
    return putGrant(world, someoneWith(world, 'admin', path), path, someSubject(world), access);
  },

  revoke(world) {
    const grant = world.random.pick(world.model.grants.filter(({ path }) => path.endsWith('/')));
    return grant && putGrant(world, world.admin, grant.path, grant.subject, null);
  },

  async share(world) {
    const { id, path } = world.random.pick(world.living.filter((item) => !item.path.endsWith('/')));
    const [actor, subject] = [someoneWith(world, 'admin', path), someSubject(world)];
    await world.do(actor, 'POST', `/v1/files/${id}/share`, { subject });
    world.model.setGrant(path, subject, 'read');
    return `${actor.key} shares ${path} with ${subject}`;
  },

  link(world) {
    const item = world.random.pick(world.living);
    return addLink(world, someoneWith(world, 'admin', item.path), item);
  },

  async joinOrLeave(world) {
    const [user, group] = [world.random.pick(world.users), world.random.pick([...world.model.groups])];
    if (!user.groups.delete(group)) user.groups.add(group);
    user.formerGroups.delete(group);
    await saveUser(world, user);
    return `${user.key} is now in [${[...user.groups]}]`;
  },

  /** The group that a field is denied to is deleted, by hand or by a push, or is made anew. */
  async deleteOrMakeGroup(world) {
    const { model, admin, random } = world;
    const key = GROUPS[1];
    if (!model.groups.delete(key)) return addGroup(world, key).then(() => `${key} is made anew`);
    if (random.chance(0.5)) await world.do(admin, 'DELETE', `/v1/groups/${key}`);
    else await world.do(admin, 'PATCH', '/v1/config', { remove: [{ collection: 'groups', key }] });
    for (const user of world.users) if (user.groups.delete(key)) user.formerGroups.add(key);
    forget(model, `group:${key}`);
    return `${key} is deleted`;
  },

  async disableOrEnable(world) {
    const user = world.users.find(({ disabled }) => disabled) ?? world.random.pick(world.users);
    user.disabled = !user.disabled;
    await saveUser(world, user);
    return `${user.key} is ${user.disabled ? 'disabled' : 'enabled'}`;
  },

  /** The namesake gets the grants of the user before, so that all they lack is to be that user. */
  async replaceUser(world) {
    const makers = world.users.filter((user) => world.model.links.some(({ maker }) => maker === user));
    const user = world.random.pick([...world.users, ...makers, ...makers]);
    const held = world.model.grants.filter(
      ({ subject, path }) => subject === `user:${user.key}` && path.endsWith('/'),
    );
    await world.do(world.admin, 'DELETE', `/v1/users/${user.key}`);
    user.deleted = true;
    forget(world.model, `user:${user.key}`);
    const namesake = await addUser(world, user.key);
    for (const list of ['/v1/jobs', '/v1/runs']) {
      world.require(
        (await world.do(namesake, 'GET', list)).items.length === 0,
        `A namesake inherits ${list}.`,
      );
    }
    for (const { path, subject, access } of held) await putGrant(world, world.admin, path, subject, access);
    return `${user.key} is replaced by a namesake`;
  },

  async mintTokens(world) {
    const user = world.random.pick(world.users.filter(({ disabled }) => !disabled));
    const mint = (by, more) => world.do(by, 'POST', '/v1/tokens', { user: user.key, name: 'model', ...more });
    const parent = await mint(user, { expiresAt: inDays(1) });
    const child = await mint(
      { ...user, token: parent.token },
      world.random.pick([{}, { expiresAt: inDays(9) }]),
    );
    world.require(
      child.expiresAt !== null && child.expiresAt <= parent.expiresAt,
      'A token outlasts the one that made it.',
    );
    return `${user.key} makes a token with a token`;
  },
};
