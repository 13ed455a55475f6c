import type { Action, Automation, RunRequest } from '../../../contract/automations.ts';
import { readFile } from '../../../core/files/read.ts';
import type { Services } from '../../../core/services.ts';
import type { Viewer } from '../../../model/access/viewer.ts';
import { linksIn } from '../../../model/field-types/field-values.ts';
import type { FileState, Operation } from '../../../model/files/record.ts';
import type { Value } from '../../../model/values/value.ts';
import { mapConcurrently } from '../../../util/concurrency.ts';
import { forbidden, invalidField, Problem } from '../../../util/errors.ts';
import { derivedId } from '../../../util/ids.ts';
import { quote } from '../../../util/text.ts';
import { enabledAutomations, isBlocking, requireAutomation } from '../definitions.ts';
import { filterFaults, passesFilter } from '../filters.ts';
import { withBackstop } from '../runs/control.ts';
import { newRun, occasion, type StoredRun } from '../runs/run.ts';
import { startRuns } from '../runs/store.ts';
import { readInputs } from './inputs.ts';
import { fireSchedule } from './schedule.ts';

function mayRun(viewer: Viewer, { trigger }: Automation): boolean {
  return (
    viewer.admin ||
    (trigger.type === 'manual' && (trigger.runnableBy ?? []).some((subject) => viewer.subjects.has(subject)))
  );
}

/** A filter on a field that is hidden from the caller passes for no file, so that it tells them nothing. */
function isOfferedFor(viewer: Viewer, { filter }: Automation, file: FileState): boolean {
  return !file.ignored && filterFaults(filter, viewer).length === 0 && passesFilter(viewer, filter, file);
}

export async function listActions(
  services: Services,
  viewer: Viewer,
  fileId: string | undefined,
): Promise<Action[]> {
  const file = fileId === undefined ? undefined : await readFile(services, viewer, fileId);
  return enabledAutomations(viewer.config).flatMap(({ definition }) => {
    const { key, name, description, trigger } = definition;
    if (trigger.type !== 'manual' || !mayRun(viewer, definition)) return [];
    if (file && !isOfferedFor(viewer, definition, file)) return [];
    const { requireFiles = false, confirm, inputs = [] } = trigger;
    return [{ key, name, description, requireFiles, confirm, inputs }];
  });
}

/** Starts one run for each chosen file, or one without a file. A schedule without files fires as at its time. */
export async function runByHand(
  services: Services,
  viewer: Viewer,
  key: string,
  request: RunRequest,
  operation: Operation,
): Promise<StoredRun[]> {
  const stored = requireAutomation(viewer.config, key);
  const { definition } = stored;
  const { trigger } = definition;
  if (!mayRun(viewer, definition)) throw forbidden('You are not among those who may run this automation.');
  if (!definition.enabled) throw new Problem(409, 'disabled', 'This automation is switched off.');
  if (isBlocking(definition))
    throw new Problem(409, 'blocking', 'A blocking automation runs only before a write. Try a dry run.');

  const ids = [...new Set(request.files)];
  if (ids.length === 0 && trigger.type === 'manual' && trigger.requireFiles)
    throw invalidField('files', 'required', 'This automation needs at least one file.');
  if (ids.length === 0 && trigger.type === 'schedule' && trigger.source)
    return fireSchedule(services, viewer.config, stored, Date.now(), operation.id);

  const declared = trigger.type === 'manual' ? (trigger.inputs ?? []) : undefined;
  const inputs = declared ? readInputs(declared, request.inputs ?? {}, viewer) : request.inputs;
  // The run may act as the system, so the caller must not point it at a file that is closed to them.
  const linked = (declared ?? []).flatMap((input) =>
    linksIn(input, inputs?.[input.key] as Value | undefined),
  );
  await mapConcurrently(linked, 8, (id) => readFile(services, viewer, id));
  const files = await mapConcurrently(ids, 8, (id) => readFile(services, viewer, id));
  const unfit = files.find((file) => !isOfferedFor(viewer, definition, file));
  if (unfit)
    throw invalidField('files', 'does_not_apply', `This automation does not apply to ${quote(unfit.path)}.`);

  const runs = (files.length > 0 ? files : [undefined]).map((file) => {
    const event = occasion(derivedId(operation.id, file?.id ?? ''), 'manual', file, { user: viewer.user });
    return newRun(viewer.config, definition, event, { inputs });
  });
  return withBackstop(
    services,
    runs.map(({ id }) => id),
    () => startRuns(services, runs),
  );
}
