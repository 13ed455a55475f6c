import * as z from 'zod';
import { allRoutes } from '../../shared/contract/index.ts';
import { changesNothing } from '../../shared/contract/route.ts';
import { mapConcurrently } from '../../shared/util/concurrency.ts';
import { FIELD_KEYS } from './model.ts';

// Asks every route that changes nothing. Its requests are made from the contract, so a new route joins by itself.

const propertiesOf = (schema) =>
  schema ? z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' }) : {};

function resolved(schema) {
  const root = propertiesOf(schema);
  return root.$ref ? root.$defs[root.$ref.split('/').at(-1)] : root;
}

export const READING_ROUTES = allRoutes()
  .filter(({ route }) => changesNothing(route) && route.path !== '/v1/openapi.json')
  .map(({ group, name, route }) => ({
    ...route,
    name: `${group}.${name}`,
    input: resolved(route.query ?? route.body),
  }));

/** What to try for a property of a query or a body, by its name. */
function valuesByName({ model, random }) {
  const paths = model.items.map(({ path }) => path);
  const ids = model.items.map(({ id }) => id);
  const misspelt = `${random.pick([...model.secrets.keys()]).slice(0, -1)}0`;
  return {
    share: ['files'],
    path: paths,
    folder: paths.filter((path) => path.endsWith('/')),
    file: ids,
    filter: [{}],
    ids: [ids],
    fresh: [ids],
    text: ['zq', misspelt],
    field: FIELD_KEYS,
    groupBy: FIELD_KEYS,
    fields: [FIELD_KEYS.join()],
    depth: [3],
    searches: [['query', 'table', 'aggregate'].map((type) => ({ type, body: {} }))],
  };
}

function valuesByShape({ enum: choices, type, anyOf = [] }) {
  return choices ?? (type === 'boolean' ? [true] : anyOf.flatMap(valuesByShape));
}

/** Each required property with all its values, and then each optional one by itself. */
function inputsFor(route, known) {
  const { properties = {}, required = [] } = route.input;
  const valuesOf = (name) => known[name] ?? valuesByShape(properties[name]);
  let inputs = [{}];
  for (const name of required) {
    // An admin's route refuses before it reads its input.
    if (valuesOf(name).length === 0 && route.access === 'admin') continue;
    if (valuesOf(name).length === 0)
      throw new Error(`${route.name} needs "${name}". Add values for it to valuesByName.`);
    inputs = inputs.flatMap((input) => valuesOf(name).map((value) => ({ ...input, [name]: value })));
  }
  const optional = Object.keys(properties).filter((name) => !required.includes(name));
  return { inputs, options: optional.flatMap((name) => valuesOf(name).map((value) => ({ [name]: value }))) };
}

/** The paths of a route. A placeholder takes what the list above it shows an admin, or else every file and folder. */
async function pathsFor(world, path) {
  const [, list, name, rest] = /^(.*?)\/\{(\w+)\}(.*)$/.exec(path) ?? [];
  if (!list) return [path];
  const isListed = list !== '/v1/files' && READING_ROUTES.some((route) => route.path === list);
  const items = isListed ? (await world.ask(world.admin, 'GET', list)).body.items?.slice(0, 8) : undefined;
  const values =
    items?.map((item) => item[name]) ?? (name === 'id' ? world.model.items.map(({ id }) => id) : []);
  const paths = (values.length > 0 ? values : ['none']).map((value) =>
    pathsFor(world, `${list}/${value}${rest}`),
  );
  return (await Promise.all(paths)).flat();
}

const takesSheet = (route) => route.rawBody?.includes('text/csv') === true;

/** A sheet is sent as it is, or named by the id of a stored file. */
function sheetsFor({ model }) {
  const files = model.items.filter(({ content }) => content !== undefined);
  return ['path,note\nopen/a.txt,a note\n', ...files.map(({ id }) => ({ fileId: id }))];
}

function send(world, asker, route, { path, input, sheet = undefined }) {
  if (route.body) return world.ask(asker, route.method, path, input);
  return world.ask(asker, route.method, `${path}?${new URLSearchParams(input)}`, sheet);
}

/** How many requests with optional properties a route gets. They are fewer where each starts a job. */
const optionsPerProbe = (route) => (route.status === 202 ? 1 : 5);

/** Asks these routes as these users, and returns the names of those that answered. */
export async function probeRoutes(world, routes, users) {
  const { random } = world;
  const known = valuesByName(world);
  const answered = new Set();
  for (const route of routes) {
    const { inputs, options } = inputsFor(route, known);
    const paths = await pathsFor(world, route.path);
    const sheets = takesSheet(route) ? sheetsFor(world) : [undefined];
    const plain = paths.flatMap((path) =>
      inputs.flatMap((input) => sheets.map((sheet) => ({ path, input, sheet }))),
    );
    const varied = (count) =>
      options.length === 0
        ? []
        : Array.from({ length: count }, () => random.pick(plain)).map(({ input, ...request }) => ({
            ...request,
            input: { ...input, ...random.pick(options), ...random.pick(options) },
          }));
    const requests = users.flatMap((user) =>
      (route.access === 'admin' ? plain.slice(0, 1) : [...plain, ...varied(optionsPerProbe(route))]).map(
        (request) => ({ user, ...request }),
      ),
    );
    await mapConcurrently(requests, 4, async ({ user, ...request }) => {
      if ((await send(world, user, route, request)).ok) answered.add(route.name);
    });
  }
  return answered;
}

/** The lists, which need no input. They are cheap enough to ask after every step. */
export function probeLists(world, user) {
  const lists = READING_ROUTES.filter(
    (route) =>
      route.access !== 'admin' &&
      route.status !== 202 &&
      !takesSheet(route) &&
      !route.path.includes('{') &&
      !route.input.required?.length,
  );
  return mapConcurrently(lists, 4, (route) =>
    send(world, user, route, {
      path: route.path,
      input: route.input.properties?.limit ? { limit: 1000 } : {},
    }),
  );
}

export async function probeLinks(world) {
  for (const link of world.model.links) {
    const open = (path) => world.ask(link, 'POST', `/v1/public/${link.token}/open`, { path });
    const { ok, body } = await open('');
    world.require(
      ok === world.model.works(link),
      `The link to ${link.item.path} ${ok ? 'still works' : 'has ended'}.`,
    );
    await world.ask(link, 'GET', `/v1/public/${link.token}`);
    for (const { path } of body.items ?? []) await open(path);
  }
}

/** The other direction: what the model allows is there. Without it, a product that showed nothing would pass. */
export async function compareWithModel(world, user) {
  const { model } = world;
  const describe = (grants) =>
    grants
      .map(({ path, subject, access }) => `${path} ${subject} ${access}`)
      .sort()
      .join(', ');
  const { items: grants } = await world.do(world.admin, 'GET', '/v1/grants?limit=1000');
  world.require(
    describe(grants) === describe(model.grants),
    `The grants are ${describe(grants)}, and should be ${describe(model.grants)}.`,
  );

  const { ok } = await world.ask(user, 'GET', '/v1/me');
  world.require(
    ok === !(user.disabled || user.deleted),
    `The token of ${user.key} ${ok ? 'still works' : 'has ended'}.`,
  );
  await mapConcurrently(world.living, 4, async (item) => {
    const { ok, body } = await world.ask(user, 'GET', `/v1/files/${item.id}`);
    world.require(
      ok === model.has(user, 'read', item.path),
      `${user.key} ${ok ? 'can' : 'cannot'} read ${item.path}.`,
    );
    if (!ok) return;
    for (const [key, value] of Object.entries(item.values).filter(([field]) => model.sees(user, field))) {
      world.require(body.fields[key] === value, `${user.key} does not see the ${key} of ${item.path}.`);
    }
    const isVoid = body.flags.some(({ code }) => code === 'content_changed');
    const isJudged = item.signedFor === undefined || isVoid === (item.signedFor !== item.content);
    world.require(
      isJudged,
      `The approval of ${item.path} ${isVoid ? 'is void' : 'holds for other content'}.`,
    );
  });
}
