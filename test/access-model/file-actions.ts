import { FIELD_KEYS } from './model.ts';
import { someoneWith } from './people-actions.ts';
import { AUTOMATIONS, at, TOP_FOLDERS } from './world.ts';

export const isFolder = ({ path }) => path.endsWith('/');
export const nameOf = (path) => path.match(/[^/]+\/?$/)[0];
const parentOf = (path) => path.slice(0, -nameOf(path).length);

const someFile = (world) =>
  preferLinked(
    world,
    world.living.filter((item) => !isFolder(item)),
  );
const someFolder = (world) => world.random.pick(world.living.filter(isFolder)).path;
const someSubfolder = (world) =>
  preferLinked(
    world,
    world.living.filter((item) => isFolder(item) && !TOP_FOLDERS.includes(item.path)),
  );
/** More often than not, one of these that has a working link, since that is where moves and deletes go wrong. */
function preferLinked({ model, random }, items) {
  const linked = items.filter((item) => model.links.some((link) => link.item === item && model.works(link)));
  return (random.chance(0.7) && random.pick(linked)) || random.pick(items);
}

/** Mostly a user who may write at both places and does not manage the second. */
function someMover(world, from, to) {
  const { model, random } = world;
  const writers = world.users.filter(
    (user) => model.has(user, 'write', from) && model.has(user, 'write', to) && !model.has(user, 'admin', to),
  );
  return (random.chance(0.7) && random.pick(writers)) || someoneWith(world, 'write', from, to);
}

export const isFree = (world, path) => !world.living.some((item) => item.path === path);
const lookUp = (world, path) =>
  world.do(world.admin, 'GET', `/v1/files/lookup?${new URLSearchParams(at(path))}`);

/** Deleting the last files would leave nothing to act on. */
const maySpare = (world, path) =>
  world.living.filter((item) => !isFolder(item) && !item.path.startsWith(path)).length >= 3;

export async function addFolder(world, path) {
  const { id } = await world.do(world.admin, 'POST', '/v1/folders', at(path));
  world.model.items.push({ id, path, values: {} });
}

async function setValues(world, file, keys) {
  const set = Object.fromEntries(keys.map((key) => [key, world.secret(file, 'value', key)]));
  await world.do(world.admin, 'PATCH', `/v1/files/${file.id}/fields`, { set: { ...set, approved: true } });
  Object.assign(file, { values: { ...file.values, ...set }, signedFor: file.content });
}

export async function addFile(world, folder, keys = FIELD_KEYS) {
  const file = { values: {} };
  Object.assign(file, {
    path: `${folder}${world.secret(file, 'name')}.txt`,
    content: world.secret(file, 'content'),
  });
  await world.system.putObject(file.path, file.content);
  file.id = (await lookUp(world, file.path)).id;
  world.model.items.push(file);
  await setValues(world, file, keys);
  return file;
}

/** Gives a file some of another's values, and with them the right to show them. */
function inherit(world, file, source, keys) {
  file.values = Object.fromEntries(keys.map((key) => [key, source.values[key]]));
  world.share(Object.values(file.values).join(' '), file);
}

export async function moveFile(world, actor, file, path) {
  const from = file.path;
  await world.do(actor, 'POST', `/v1/files/${file.id}/move`, { path });
  world.model.take(actor, from, path);
  return `${actor.key} moves ${from} to ${path}`;
}

export async function copyFile(world, actor, source, path) {
  const { model } = world;
  const copy = { path, content: source.content, signedFor: source.signedFor };
  const showsMore = (key) => model.newReaders(source.path, path).some((user) => model.sees(user, key));
  inherit(
    world,
    copy,
    source,
    Object.keys(source.values).filter((key) => model.sees(actor, key) || !showsMore(key)),
  );
  world.share(`${path} ${copy.content}`, copy);
  copy.id = (await world.do(actor, 'POST', `/v1/files/${source.id}/copy`, { path })).id;
  // A disabled user may be enabled again, so the product leaves out more than it must.
  const { fields } = await lookUp(world, path);
  copy.values = Object.fromEntries(
    Object.entries(copy.values).filter(([key]) => model.sees(actor, key) || key in fields),
  );
  model.items.push(copy);
  return `${actor.key} copies ${source.path} to ${path}`;
}

/** Another tool puts the bytes of a living or deleted file. Which twin it takes after is the product's choice. */
export async function putBytes(world, content, folder) {
  const { model } = world;
  const fresh = { content, values: {} };
  const name = world.secret(fresh, 'name');
  const path = `${folder}${name}.txt`;
  await world.system.putObject(path, content);
  await world.settle();
  const { id, fields } = await lookUp(world, path);

  const twins = model.items.filter(
    (item) => item.content === content && model.newReaders(item.path, path).length === 0,
  );
  const file = twins.find((twin) => twin.id === id) ?? fresh;
  const source = twins.find((twin) =>
    Object.entries(twin.values).every(([key, value]) => fields[key] === value),
  );
  if (file === fresh) {
    if (source) inherit(world, fresh, source, Object.keys(source.values));
    fresh.signedFor = undefined;
    model.items.push(fresh);
  }
  Object.assign(file, { id, path, deleted: false });
  model.secrets.get(name).holders = [file];
  world.share(content, file);
  return `the bytes ${content} are put at ${path}, ${file === fresh ? 'a new file' : 'which brings back a deleted one'}`;
}

export async function moveFolder(world, actor, from, path) {
  world.model.take(actor, from, path);
  await world.do(actor, 'POST', '/v1/folders/move', { ...at(from), to: { path } });
  return `${actor.key} moves ${from} to ${path}`;
}

export async function leaveTraces(world, user, { id, path }) {
  await world.do(user, 'POST', world.random.pick(['/v1/exports', '/v1/archives']), { filter: {} });
  await world.do(user, 'POST', '/v1/bulk', { filter: {}, set: { note: 'preview' }, dryRun: true });
  await world.do(user, 'POST', '/v1/automations/as-user/run', { files: [id] });
  return `${user.key} exports, previews a bulk edit and runs a script on ${path}`;
}

export const FILE_ACTIONS = {
  async upload(world) {
    return `${(await addFile(world, someFolder(world))).path} is uploaded`;
  },

  async makeFolder(world) {
    const path = `${world.random.pick(TOP_FOLDERS)}${world.word()}/`;
    await addFolder(world, path);
    return `${(await addFile(world, path)).path} is uploaded into a new folder`;
  },

  async edit(world) {
    const file = someFile(world);
    await setValues(world, file, [world.random.pick(FIELD_KEYS)]);
    return `${file.path} is edited and approved`;
  },

  async replace(world) {
    const file = someFile(world);
    file.content = world.secret(file, 'content');
    await world.system.putObject(file.path, file.content);
    await lookUp(world, file.path);
    return `${file.path} gets other content`;
  },

  async adoptAttribute(world) {
    const file = await addFile(world, someFolder(world), ['note']);
    file.values.salary = world.secret(file, 'value', 'salary');
    await world.do(world.admin, 'PATCH', `/v1/files/${file.id}/attributes`, {
      set: { salary: file.values.salary },
    });
    await world.do(world.admin, 'PUT', '/v1/folders/category', {
      ...at(parentOf(file.path)),
      category: 'all',
    });
    return `${file.path} has an attribute adopted as its salary`;
  },

  async move(world) {
    const file = someFile(world);
    const path = `${someFolder(world)}${nameOf(file.path)}`;
    if (!isFree(world, path)) return undefined;
    return moveFile(world, someMover(world, file.path, path), file, path);
  },

  async moveFolder(world) {
    const from = someSubfolder(world)?.path;
    const path = from && `${world.random.pick(TOP_FOLDERS)}${nameOf(from)}`;
    if (!from || !isFree(world, path)) return undefined;
    return moveFolder(world, someMover(world, from, path), from, path);
  },

  async copy(world) {
    const { model } = world;
    const source = someFile(world);
    const path = `${someFolder(world)}${nameOf(source.path)}`;
    const able = world.users.filter(
      (user) => model.has(user, 'read', source.path) && model.has(user, 'write', path),
    );
    const actor = world.random.pick(able) ?? world.admin;
    if (!isFree(world, path)) return undefined;
    return copyFile(world, actor, source, path);
  },

  async putTwin(world) {
    const { model, random } = world;
    const files = model.items.filter((item) => !isFolder(item));
    const { content } =
      random.pick(files.filter(({ deleted }) => deleted && random.chance(0.7))) ?? random.pick(files);
    return putBytes(world, content, someFolder(world));
  },

  async delete(world) {
    const { id, path } = someFile(world);
    if (!maySpare(world, path)) return undefined;
    const actor = someoneWith(world, 'write', path);
    await world.do(actor, 'DELETE', `/v1/files/${id}`);
    world.model.take(actor, path);
    return `${actor.key} deletes ${path}`;
  },

  async deleteFolder(world) {
    const folder = someSubfolder(world);
    if (!folder || !maySpare(world, folder.path)) return undefined;
    const actor = someoneWith(world, 'write', folder.path);
    await world.do(actor, 'POST', '/v1/folders/delete', at(folder.path));
    folder.kept = world.model.take(actor, folder.path).filter(isFolder);
    return `${actor.key} deletes ${folder.path}`;
  },

  async restore(world) {
    const { model, random } = world;
    const file = random.pick(model.items.filter((item) => item.deleted && !isFolder(item)));
    const path = file && `${someFolder(world)}${nameOf(file.path)}`;
    if (!file || !isFree(world, path)) return undefined;
    const [from, actor] = [file.path, someoneWith(world, 'write', parentOf(file.path), path)];
    await world.do(actor, 'POST', `/v1/files/${file.id}/restore`, { path });
    Object.assign(file, { path, deleted: false });
    return `${actor.key} restores ${from} to ${path}`;
  },

  /** Which of its deleted files come back with it is the product's choice. */
  async restoreFolder(world) {
    const { model } = world;
    const folder = world.random.pick(model.items.filter((item) => item.deleted && isFolder(item)));
    if (!folder || !isFree(world, folder.path)) return undefined;
    const actor = someoneWith(world, 'write', folder.path);
    await world.do(actor, 'POST', `/v1/files/${folder.id}/restore`, {});
    for (const item of model.items.filter(({ deleted, path }) => deleted && path.startsWith(folder.path))) {
      item.deleted = !(await world.ask(world.admin, 'GET', `/v1/files/${item.id}`)).ok;
    }
    const kept = model.has(actor, 'admin', folder.path) ? folder.kept : [];
    for (const { path, subject, access } of kept) model.setGrant(path, subject, access, { replace: false });
    return `${actor.key} restores ${folder.path}`;
  },

  /** What a user makes now, and may come back to under other rights. */
  async leaveTraces(world) {
    const file = someFile(world);
    return leaveTraces(world, someoneWith(world, 'read', file.path), file);
  },

  async automate(world) {
    const { id, path } = someFile(world);
    const user = someoneWith(world, 'read', path);
    const key = world.random.pick(
      Object.keys(AUTOMATIONS).filter((name) => AUTOMATIONS[name].trigger.type === 'manual'),
    );
    await world.do(user, 'POST', `/v1/automations/${key}/run`, { files: [id] }, { prefer: '' });
    return `${user.key} runs ${key} on ${path}`;
  },

  async comment(world) {
    const file = someFile(world);
    const text = `@pat @ann @ivy ${world.secret(file, 'comment')}`;
    await world.do(world.admin, 'POST', `/v1/files/${file.id}/comments`, { text });
    return `${file.path} gets a comment`;
  },

  async beRefused(world) {
    const { id, path } = someFile(world);
    const user = someoneWith(world, 'write', path);
    const { body } = await world.ask(user, 'PATCH', `/v1/files/${id}/fields`, {
      set: { note: 'work out the bonus' },
    });
    world.require(body.code === 'blocked', `The blocking rule let ${user.key} through.`);
    return `${user.key} is refused by a blocking rule on ${path}`;
  },
};
