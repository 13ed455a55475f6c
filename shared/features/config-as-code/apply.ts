import type {
  Applied,
  CollectionName,
  ConfigItem,
  ConfigRequest,
  Difference,
} from '../../contract/config.ts';
import { collectionOrder } from '../../contract/config.ts';
import type { SchemaContent } from '../../contract/schema.ts';
import { parseBody } from '../../contract/validation.ts';
import { configurationParts } from '../../core/configuration.ts';
import type { Portable, Services } from '../../core/services.ts';
import type { Config, ConfigEdit } from '../../model/config/config.ts';
import { settings } from '../../model/config/settings.ts';
import type { Caller } from '../../model/files/caller.ts';
import { liveSchema } from '../../model/schema/catalog.ts';
import { sameValue } from '../../model/values/value.ts';
import { own } from '../../util/collections.ts';
import { type Fault, faultsOf, invalid, invalidField, Problem } from '../../util/errors.ts';
import { beforeConfigWrite } from '../extensions/before.ts';
import { editDraft, follow } from '../schema/draft.ts';
import { isThere, keptNotice, withAdditions } from './additions.ts';
import { type Stage, staging } from './staging.ts';

type Portables = Map<CollectionName, Portable<unknown>>;

/** The features' collections, in the order in which they are applied. */
async function loadPortables(services: Services): Promise<Portables> {
  const parts = await configurationParts(services);
  return new Map(
    collectionOrder.flatMap((name) => {
      const portable = parts.find(({ collections }) => collections?.[name])?.collections?.[name];
      return portable ? [[name, portable] as const] : [];
    }),
  );
}

export async function configItems(services: Services, config: Config, all: boolean): Promise<ConfigItem[]> {
  return itemsIn(await loadPortables(services), config, all);
}

function itemsIn(portables: Portables, config: Config, all: boolean): ConfigItem[] {
  return [...portables].flatMap(([collection, { read }]) =>
    Object.entries(read(config, all))
      .sort(([left], [right]) => (left < right ? -1 : 1))
      .map(([key, value]) => ({ collection, key, value: JSON.parse(JSON.stringify(value)) })),
  );
}

function withUnlisted(given: SchemaContent, live: SchemaContent): SchemaContent {
  const merge = <T extends { key: string }>(listed: T[], all: T[]): T[] => [
    ...listed,
    ...all.filter(({ key }) => !listed.some((item) => item.key === key)),
  ];
  return { fields: merge(given.fields, live.fields), categories: merge(given.categories, live.categories) };
}

type Task = Pick<ConfigItem, 'collection' | 'key'> & Partial<ConfigItem>;

async function perform(
  portables: Portables,
  stageFor: (portable: Portable<unknown>) => Stage,
  { collection, key, value }: Task,
  { pruneSchema, keepExisting }: ConfigRequest,
): Promise<void> {
  const portable = portables.get(collection);
  if (!portable) throw invalidField('collection', 'invalid_value', 'No feature has this collection.');
  const { shape, put, remove } = portable;
  const { push, existing: items } = stageFor(portable);
  const { services, viewer } = push;
  const existing = own(items, key);
  const write = { type: collection === 'schema' ? 'schema.promoted' : 'config.changed', collection, key };
  if (value === undefined) {
    if (!remove) throw invalidField('collection', 'invalid_value', 'This cannot be removed.');
    if (existing === undefined) return;
    await beforeConfigWrite(services, viewer, { ...write, value: undefined }, shape);
    await remove(push, key, existing);
    return;
  }

  let wanted = parseBody(shape, value);
  if (collection === 'schema' && keepExisting)
    wanted = await withAdditions(services, viewer.config, wanted as SchemaContent, push.notices);
  else if (collection === 'schema' && !pruneSchema)
    wanted = withUnlisted(wanted as SchemaContent, viewer.config.get(liveSchema));
  if (existing && sameValue(JSON.parse(JSON.stringify(wanted)), JSON.parse(JSON.stringify(existing)))) return;
  if (keepExisting && collection !== 'schema' && isThere(viewer.config, collection, existing)) {
    push.notices.push(keptNotice(key === collection ? key : `${collection} ${key}`));
    return;
  }
  await put(push, key, await beforeConfigWrite(services, viewer, { ...write, value: wanted }, shape));
}

/** One item may name another that comes later, so those that fail are tried again for as long as others succeed. */
async function performAll(tasks: Task[], attempt: (task: Task) => Promise<void>): Promise<Fault[]> {
  const failed: Task[] = [];
  const faults: Fault[] = [];
  for (const task of tasks) {
    await attempt(task).catch((error) => {
      if (!(error instanceof Problem)) throw error;
      const name = task.key === task.collection ? task.key : `${task.collection} ${task.key}`;
      const causes = faultsOf(error);
      failed.push(task);
      faults.push(
        ...causes.map(({ field, code, detail }: Fault) => ({
          field: name,
          code,
          detail: field ? `${field}: ${detail}` : detail,
        })),
      );
    });
  }
  return failed.length === 0 || failed.length === tasks.length ? faults : performAll(failed, attempt);
}

function differences(portables: Portables, before: Config, after: Config): Difference[] {
  // Until they are first set, these two count as not being there.
  const isUntouched = ({ collection }: ConfigItem): boolean =>
    (collection === 'schema' && before.get(liveSchema).version === 0) ||
    (collection === 'settings' && before.get(settings) === settings.empty);
  const index = (config: Config): Map<string, ConfigItem> =>
    new Map(itemsIn(portables, config, true).map((item) => [`${item.collection} ${item.key}`, item]));
  const [old, next] = [index(before), index(after)];
  return [...new Map([...next, ...old])].flatMap(([name, item]): Difference[] => {
    const values = { before: old.get(name)?.value, after: next.get(name)?.value };
    if (sameValue(values.before, values.after)) return [];
    const action =
      (!values.after && 'deleted') || ((!values.before || isUntouched(item)) && 'created') || 'updated';
    return [{ collection: item.collection, key: item.key, action, ...values }];
  });
}

async function stageAll(
  services: Services,
  caller: Caller,
  edit: ConfigEdit,
  request: ConfigRequest,
): Promise<Applied> {
  const byOrder = (left: Task, right: Task): number =>
    collectionOrder.indexOf(left.collection) - collectionOrder.indexOf(right.collection);
  const tasks = [...request.remove.toSorted(byOrder).reverse(), ...request.items.toSorted(byOrder)];
  const repeated = [...Map.groupBy(tasks, ({ collection, key }) => `${collection} ${key}`)].filter(
    ([, same]) => same.length > 1,
  );
  if (repeated.length > 0)
    throw invalid(
      'invalid_config',
      repeated.map(([field]) => ({ field, code: 'duplicate_key', detail: 'It is given twice.' })),
    );

  const portables = await loadPortables(services);
  const before = edit.edit();
  const notices: string[] = [];
  const stageFor = staging(services, caller, edit, notices);
  const faults = await performAll(tasks, (task) => perform(portables, stageFor, task, request));
  if (faults.length > 0 && !request.skipInvalid) throw invalid('invalid_config', faults);
  const changes = differences(portables, before, edit);
  const warnings = changes
    .filter(({ action }) => action !== 'deleted')
    .flatMap(({ collection, key }) =>
      (portables.get(collection)?.warningsAbout?.(edit.edit(), key) ?? []).map(({ code, detail }) => ({
        code,
        detail: `${collection} ${key}: ${detail}`,
      })),
    );
  return {
    changes,
    ...(warnings.length > 0 && { warnings }),
    notices: [...notices, ...faults.map(({ field, detail }) => `${field} is left out. ${detail}`)],
  };
}

/** Applies every item or none: they are validated against each other in one edit, which is committed atomically. */
export async function applyConfig(
  services: Services,
  caller: Caller,
  request: ConfigRequest,
  ifMatch?: number,
): Promise<Applied> {
  if (request.dryRun) return stageAll(services, caller, (await services.config.latest()).edit(), request);
  return services.config.change(caller.type === 'user' ? caller.key : null, async (edit) => {
    if (ifMatch !== undefined && ifMatch !== edit.version) {
      throw new Problem(412, 'version_mismatch', 'The configuration has changed meanwhile. Try again.');
    }
    const schemaBefore = edit.get(liveSchema);
    const applied = await stageAll(services, caller, edit, request);
    // Otherwise the next promote of the draft would take these changes back.
    if (edit.get(liveSchema).version !== schemaBefore.version)
      await editDraft(services, follow(schemaBefore, edit.get(liveSchema)));
    return applied;
  });
}
