import { someCrossing } from './crossings.ts';
import { copyFile, moveFile, putBytes } from './file-actions.ts';
import { addLink, someoneWith } from './people-actions.ts';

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
