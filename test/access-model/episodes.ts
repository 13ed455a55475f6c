import { someCrossing } from './crossings.ts';
import { addFile, addFolder, copyFile, leaveTraces, moveFile, moveFolder, putBytes } from './file-actions.ts';
import { addLink, putGrant, someoneWith } from './people-actions.ts';

// Some faults show only when several rights line up, which blind choices seldom bring about. An episode chooses
// at random among the cases where they do. It expects nothing itself: the model judges, as after any action.

/** The fields of a file whose values would be news to someone who reads at this path. */
function fieldsAtStake({ model, users }, { file, path }) {
  const readers = users.filter((user) => model.has(user, 'read', path));
  const isNewsTo = (user, key) =>
    model.sees(user, key) && !model.mayKnow(user, model.secrets.get(file.values[key]));
  return Object.keys(file.values).filter((key) => readers.some((user) => isNewsTo(user, key)));
}

/** Everyone looks at once, since a later grant could make right what was wrong. */
async function showNewestFile(world) {
  await world.settle();
  const { id } = world.model.items.at(-1);
  for (const user of world.users) await world.ask(user, 'GET', `/v1/files/${id}`);
}

export const EPISODES = {
  /** The link's maker manages both places, so only the mover's lack of rights can end it. */
  async moveLinkedFile(world) {
    const { model } = world;
    const { actor, file, path } = await someCrossing(
      world,
      ({ actor, file, path }) =>
        model.has(actor, 'write', file.path) &&
        model.has(actor, 'write', path) &&
        !model.has(actor, 'admin', path),
    );
    world.story.push(await addLink(world, someoneWith(world, 'admin', file.path, path), file));
    return moveFile(world, actor, file, path);
  },

  /** Only one file has the bytes, since the product takes no values from twins that it cannot tell apart. */
  async putTwinBeforeNewReaders(world) {
    const hasNoTwin = (file) =>
      world.model.items.every((item) => item === file || item.content !== file.content);
    const { file, folder } = await someCrossing(
      world,
      (crossing) => hasNoTwin(crossing.file) && fieldsAtStake(world, crossing).length > 0,
    );
    world.story.push(await putBytes(world, file.content, folder));
    await showNewestFile(world);
    return 'everyone asks for the twin';
  },

  async copyUnseenValues(world) {
    const { model } = world;
    const { actor, file, path } = await someCrossing(
      world,
      ({ actor, file, path }) =>
        model.has(actor, 'read', file.path) &&
        model.has(actor, 'write', path) &&
        fieldsAtStake(world, { file, path }).some((key) => !model.sees(actor, key)),
    );
    world.story.push(await copyFile(world, actor, file, path));
    await showNewestFile(world);
    return 'everyone asks for the copy';
  },
};

async function newFolderFor(world, user, access) {
  const folder = `${world.word()}/`;
  await addFolder(world, folder);
  await putGrant(world, world.admin, folder, `user:${user.key}`, access);
  return folder;
}

function activeUsers({ random, users }) {
  return random.shuffle(users.filter(({ disabled }) => !disabled));
}

/** These make folders of their own, and end each round. */
export const ENDINGS = {
  async moveGrantedFolder(world) {
    const [mover, outsider] = activeUsers(world);
    const from = `${await newFolderFor(world, mover, 'admin')}sub/`;
    const to = `${await newFolderFor(world, mover, 'write')}sub/`;
    await addFolder(world, from);
    await addFile(world, from);
    world.story.push(await putGrant(world, mover, from, `user:${outsider.key}`, 'read'));
    return moveFolder(world, mover, from, to);
  },

  async loseGrantAfterWork(world) {
    const [user] = activeUsers(world);
    const folder = await newFolderFor(world, user, 'write');
    const file = await addFile(world, folder);
    await world.settle();
    world.story.push(await leaveTraces(world, user, file));
    await world.settle();
    return putGrant(world, world.admin, folder, `user:${user.key}`, null);
  },
};
