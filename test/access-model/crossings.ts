import { addFile, addFolder, isFolder, isFree, nameOf } from './file-actions.ts';
import { putGrant, saveUser } from './people-actions.ts';

// A crossing is a user, a file, and a free path for it in some folder: `{ actor, file, folder, path }`.

function allCrossings(world) {
  const files = world.living.filter((item) => !isFolder(item));
  const folders = world.living.filter(isFolder).map(({ path }) => path);
  return files
    .flatMap((file) => folders.map((folder) => ({ file, folder, path: `${folder}${nameOf(file.path)}` })))
    .filter(({ path }) => isFree(world, path))
    .flatMap((way) => world.users.map((actor) => ({ actor, ...way })));
}

/** Makes two folders that one user writes. Another user, who sees salaries as the first does not, reads only one. */
async function divideUsers(world) {
  const [writer, reader] = world.random.shuffle(world.users.filter(({ disabled }) => !disabled));
  writer.groups.delete('hr');
  reader.groups.add('hr');
  for (const user of [writer, reader]) await saveUser(world, user);

  const [closed, shared] = [`${world.word()}/`, `${world.word()}/`];
  for (const folder of [closed, shared]) {
    await addFolder(world, folder);
    await putGrant(world, world.admin, folder, `user:${writer.key}`, 'write');
  }
  await putGrant(world, world.admin, shared, `user:${reader.key}`, 'read');
  const { path } = await addFile(world, closed);
  await world.settle();
  world.story.push(
    `${writer.key}, out of hr, gets write on ${path} and ${shared}, which ${reader.key}, in hr, reads`,
  );
}

/** Any crossing that fits. If the history so far has left none, the users are first divided anew. */
export async function someCrossing(world, fits) {
  if (!allCrossings(world).some(fits)) await divideUsers(world);
  return world.random.pick(allCrossings(world).filter(fits));
}
