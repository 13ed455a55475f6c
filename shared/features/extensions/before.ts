import type * as z from 'zod';
import { parseBody } from '../../contract/validation.ts';
import { FieldChanges } from '../../contract/values.ts';
import { presentChanges } from '../../core/files/history.ts';
import { presentFile } from '../../core/files/present.ts';
import { validate } from '../../core/files/validate.ts';
import type { PendingWrite, Services } from '../../core/services.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import { viewerOf } from '../../model/access/viewer.ts';
import type { Decision, Plan } from '../../model/changes/plan.ts';
import { acceptedFrom, differingFields, previousValues } from '../../model/changes/plan.ts';
import { SYSTEM } from '../../model/files/caller.ts';
import { changesIn } from '../../model/files/record.ts';
import { layoutOf } from '../../model/schema/layout.ts';
import { contextFor } from './context.ts';
import { extensionsOf, inScope } from './load.ts';
import type { BeforeHook, ConfigWrite, Extension, FileWrite } from './types.ts';

async function beforeHooks(services: Services): Promise<{ extension: Extension; hook: BeforeHook }[]> {
  return (await extensionsOf(services)).flatMap((extension) =>
    (extension.before ?? []).map((hook) => ({ extension, hook })),
  );
}

/** The value to write, after each hook in turn has seen what the last one made of it. */
export async function beforeConfigWrite(
  services: Services,
  viewer: Viewer,
  write: Omit<ConfigWrite, 'value'> & { value: unknown },
  shape: z.ZodType | undefined,
): Promise<unknown> {
  let { value } = write;
  for (const { extension, hook } of await beforeHooks(services)) {
    if (!inScope(hook, { type: write.type, categories: [], collections: [write.collection] })) continue;
    const event = { ...write, value: structuredClone(value) } as ConfigWrite & FileWrite;
    const rewritten = await hook.handle(event, contextFor(services, extension, viewer, { readOnly: true }));
    if (rewritten !== undefined && value !== undefined && shape) value = parseBody(shape, rewritten);
  }
  return value;
}

/** A decision with the further changes that an extension's hook returned, made under that extension's name. */
async function amend(
  write: PendingWrite,
  decision: Decision,
  changes: FieldChanges,
  by: string,
): Promise<Decision> {
  const { services, viewer, author, before } = write;
  const { file, images } = await validate({
    services,
    viewer: viewerOf(viewer.config, SYSTEM),
    author: { ...author, source: 'automation', by },
    before: { ...decision.file, version: before.version || 1 },
    plan: { changes, images: [...decision.images] },
  });
  return {
    file: { ...file, version: before.version },
    change: decision.change && { ...decision.change, previous: previousValues(before, file) },
    images,
  };
}

/** The plan after each hook in turn has seen the file as it would be. */
export async function beforeFileWrite(write: PendingWrite): Promise<Plan> {
  const { services, viewer, plan } = write;
  const hooks = await beforeHooks(services);
  if (hooks.length === 0) return plan;
  const first = await validate(write);
  let decision = first;
  for (const { extension, hook } of hooks) {
    const { file, change } = decision;
    const categories = layoutOf(viewer.config, file).categories.map(({ definition }) => definition.key);
    if (!change) break;
    // An upload is decided when its URL is signed, under the name of a change of fields.
    const type = change.source === 'upload' ? 'file.uploaded' : change.event;
    const bringsValues = type === 'file.uploaded' && Object.keys(change.previous).length > 0;
    const names = bringsValues ? [type, 'file.fields_changed'] : [type];
    if (!names.some((name) => inScope(hook, { type: name, categories, collections: [] }))) continue;
    const changes = presentChanges(
      viewer,
      { at: change.at, changes: changesIn({ ...file, change, operations: [] }) },
      services.environment.url,
    );
    const event = structuredClone({
      type,
      file: await presentFile(services, viewer, file),
      changes,
    }) as FileWrite & ConfigWrite;
    const further = await hook.handle(event, contextFor(services, extension, viewer, { readOnly: true }));
    if (further !== undefined)
      decision = await amend(write, decision, parseBody(FieldChanges, further), extension.name);
  }
  const amended = acceptedFrom(decision.file, differingFields(first.file, decision.file));
  return { ...plan, amended: { ...plan.amended, ...amended }, images: [...decision.images] };
}
