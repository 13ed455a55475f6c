import { seeded } from '../faults/random.ts';
import { ENDINGS, EPISODES } from './episodes.ts';
import { addFile, addFolder, FILE_ACTIONS } from './file-actions.ts';
import { addGroup, addUser, PEOPLE_ACTIONS, putGrant } from './people-actions.ts';
import { compareWithModel, probeLinks, probeLists, probeRoutes, READING_ROUTES } from './probe.ts';
import { AUTOMATIONS, FIELDS, GROUPS, TOP_FOLDERS, Violation, World } from './world.ts';

const ACTIONS = { ...PEOPLE_ACTIONS, ...FILE_ACTIONS, ...EPISODES };

/** Every action and episode is in the deck, and these twice. */
const DECK = [...Object.keys(ACTIONS), 'grant', 'link', 'moveFolder', 'delete', 'restore', 'leaveTraces'];

async function setUp(world) {
  const { system, admin } = world;
  for (const key of GROUPS) await addGroup(world, key);
  await addUser(world, 'ann', { isFirstAnn: true, groups: new Set(['hr']) });
  await addUser(world, 'pat');
  await addUser(world, 'ivy', { groups: new Set(['interns']) });
  await system.defineSchema(FIELDS);
  for (const [key, automation] of Object.entries(AUTOMATIONS))
    await world.do(admin, 'PUT', `/v1/automations/${key}`, { name: key, ...automation });
  await world.do(admin, 'PUT', '/v1/views/all', { name: 'All', shared: true, columns: ['salary'] });
  for (const folder of TOP_FOLDERS) await addFolder(world, folder);
  for (const folder of ['pat/sub/', 'team/sub/']) await addFolder(world, folder);
  for (const folder of ['open/', 'hr/', 'pat/sub/', 'team/sub/']) await addFile(world, folder);
  const grants = [
    ['open/', 'everyone', 'write'],
    ['hr/', 'group:hr', 'admin'],
    ['team/', 'user:ann', 'write'],
    ['team/', 'user:pat', 'write'],
    ['team/sub/', 'user:ivy', 'read'],
    ['pat/', 'user:pat', 'admin'],
    ['pat/sub/', 'user:ivy', 'read'],
  ];
  for (const grant of grants) await putGrant(world, admin, ...grant);
}

async function playRound(world) {
  const { random, model, story } = world;
  for (const name of random.shuffle(DECK)) {
    const done = await ACTIONS[name](world);
    if (!done) continue;
    story.push(done);
    await world.settle();
    const user = random.pick(model.users);
    await compareWithModel(world, user);
    await probeLists(world, user);
    await probeLinks(world);
  }
  for (const ending of Object.values(ENDINGS)) story.push(await ending(world));
  await world.settle();
  for (const user of model.users) await compareWithModel(world, user);
  return probeRoutes(world, READING_ROUTES, world.users);
}

/**
 * Plays a random history on an empty system. A round is every action once, in random order, with one user's lists
 * asked after each. Then every reading route is asked as every user. The first violation ends it.
 */
export async function playHistory(system, { seed, rounds }) {
  const world = new World(system, seeded('access', seed));
  let answered = new Set();
  let violation;
  try {
    await setUp(world);
    for (let round = 0; round < rounds; round++) answered = answered.union(await playRound(world));
  } catch (error) {
    if (!(error instanceof Violation)) throw error;
    violation = error.message;
  }
  const unanswered = READING_ROUTES.filter(
    ({ name, access }) => access !== 'admin' && !answered.has(name),
  ).map(({ name }) => name);
  return { violation, story: world.story, requests: world.requests, unanswered };
}
