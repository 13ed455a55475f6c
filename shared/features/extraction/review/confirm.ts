import { type StateKey, singleItem } from '../../../aws/keys.ts';
import type { FieldChanges, Flag } from '../../../contract/values.ts';
import { writeFile } from '../../../core/files/write.ts';
import type { Services } from '../../../core/services.ts';
import type { Viewer } from '../../../model/access/viewer.ts';
import { type Accepted, acceptedFrom, differingFields, type Plan } from '../../../model/changes/plan.ts';
import {
  authorOf,
  type FileState,
  newOperation,
  type Operation,
  storedFlags,
} from '../../../model/files/record.ts';
import { flagsOf } from '../../../model/flags/flags.ts';
import { sameValue, type Values } from '../../../model/values/value.ts';
import { own } from '../../../util/collections.ts';
import { forbidden, notFound, Problem } from '../../../util/errors.ts';
import { DAY, nowIso } from '../../../util/time.ts';
import { announceCorrections } from '../corrections.ts';
import { isDoubt } from '../flags.ts';
import {
  changeNotes,
  contentId,
  type Notes,
  notesOn,
  suggestedFiles,
  unconfirmedFiles,
  valueId,
} from '../notes.ts';
import { mayAnswer, suggestionsOf, withRejected } from '../suggestions.ts';
import { targetsOf } from '../targets.ts';

interface Confirmation extends Pick<FieldChanges, 'set' | 'clear'> {
  id: string;
  operation: Operation;
  ifMatch?: number;
}

/** What a confirmation has changed. */
interface Undo {
  content: string;
  before: Accepted;
  after: Values;
  flags: Flag[];
  rejected: string[];
  confirmed: Notes['confirmed'];
}

function undoKey(file: string, { user }: Viewer): StateKey<Undo> {
  return singleItem('review-undo', file, user ?? '');
}

function isSameKind(one: Flag, other: Flag): boolean {
  return one.code === other.code && one.field === other.field;
}

/** The doubts that the viewer sees and may settle. The others stay for somebody else. */
function answerableFlags(viewer: Viewer, file: FileState): Flag[] {
  const seen = flagsOf(viewer, file).filter(
    (flag) => isDoubt(flag) && (flag.field === undefined || mayAnswer(viewer, flag.field)),
  );
  return (file.flags ?? []).filter((flag) => seen.some((other) => isSameKind(flag, other)));
}

async function planOf(
  services: Services,
  viewer: Viewer,
  file: FileState,
  { set = {}, clear = [] }: Confirmation,
): Promise<Plan> {
  const targets = targetsOf(viewer.config, file) ?? [];
  if (targets.length > 0 && !targets.some(({ field }) => mayAnswer(viewer, field.key)))
    throw forbidden('You need the write or edit permission for a field that is read from this file.');
  const accepted = (await suggestionsOf(services, viewer, file)).filter(
    ({ field }) => mayAnswer(viewer, field) && !Object.hasOwn(set, field) && !clear.includes(field),
  );
  const answered = answerableFlags(viewer, file);
  const values = { ...Object.fromEntries(accepted.map(({ field, value }) => [field, value])), ...set };
  const hasChanges =
    Object.keys(values).length > 0 || clear.some((key) => own(file.fields, key) !== undefined);
  return {
    changes: { set: values, clear },
    evidence: Object.fromEntries(accepted.map(({ field, value: _value, ...evidence }) => [field, evidence])),
    facts: { flags: storedFlags(file.flags?.filter((flag) => !answered.includes(flag)) ?? []) },
    complete: true,
    silent: hasChanges ? undefined : true,
  };
}

/** Saves a review in one write. The values become the person's own, as far as they were typed or only suggested. */
export async function confirm(
  services: Services,
  viewer: Viewer,
  confirmation: Confirmation,
): Promise<FileState> {
  const { id, operation, ifMatch, clear = [] } = confirmation;
  let seen: FileState | undefined;
  const { file, outcome } = await writeFile(services, {
    id,
    ifMatch,
    author: authorOf(viewer.caller, operation),
    plan(current, writer) {
      seen = current;
      return planOf(services, writer, current, confirmation);
    },
  });
  const before = seen ?? file;
  const rejected = (await suggestionsOf(services, viewer, before)).filter(
    ({ field }) => clear.includes(field) && mayAnswer(viewer, field),
  );
  if (outcome !== 'repeated') {
    const changed = differingFields(before, file);
    const undo: Undo = {
      content: contentId(file),
      before: acceptedFrom(before, changed),
      after: Object.fromEntries(Object.entries(file.fields).filter(([key]) => changed.includes(key))),
      flags: answerableFlags(viewer, before),
      rejected: rejected.map(({ field, value }) => valueId(field, value)),
      confirmed: (await notesOn(services, id)).confirmed,
    };
    await services.state.put(undoKey(id, viewer), undo, { expiresAt: Date.now() + DAY });
  }
  // With a doubt left that the viewer could not settle, the file is not confirmed yet.
  const isSettled = !file.flags?.some(isDoubt);
  await changeNotes(services, id, (notes) => ({
    ...withRejected(notes, rejected),
    ...(isSettled && { confirmed: { content: contentId(file), at: nowIso() } }),
  }));
  if (isSettled) await services.state.delete(unconfirmedFiles.key(id));
  await announceCorrections(services, [id]);
  return file;
}

function undoPlan(file: FileState, { content, before, after }: Undo): Plan {
  const keys = Object.keys(before);
  if (content !== contentId(file) || keys.some((key) => !sameValue(own(file.fields, key), own(after, key))))
    throw new Problem(
      409,
      'changed_since',
      'The file or its values have changed since the review, so nothing was undone.',
    );
  const set = keys.flatMap((key) => (before[key] ? [[key, before[key].value]] : []));
  // The changes are held to the caller's rights, and then the values get their old origins back.
  return {
    changes: { set: Object.fromEntries(set), clear: keys.filter((key) => !before[key]) },
    amended: before,
  };
}

export async function undoConfirmation(
  services: Services,
  viewer: Viewer,
  id: string,
  operation: Operation,
): Promise<FileState> {
  const undo = (await services.state.get(undoKey(id, viewer)))?.value;
  if (!undo) throw notFound('review of yours to undo');
  await writeFile(services, {
    id,
    author: authorOf(viewer.caller, operation),
    plan: (file) => undoPlan(file, undo),
  });
  await changeNotes(services, id, (notes) => ({
    ...notes,
    confirmed: undo.confirmed,
    rejected: notes.rejected.filter((value) => !undo.rejected.includes(value)),
  }));
  await services.state.putMany(
    [suggestedFiles, unconfirmedFiles].map((list) => ({ key: list.key(id), value: true })),
  );
  // A write of its own, since a change of a field ends that field's flags.
  const { file } = await writeFile(services, {
    id,
    author: authorOf(viewer.caller, newOperation()),
    plan({ flags = [] }) {
      const kept = flags.filter((flag) => !undo.flags.some((other) => isSameKind(flag, other)));
      return { silent: true, facts: { flags: storedFlags([...kept, ...undo.flags]) } };
    },
  });
  await services.state.delete(undoKey(id, viewer));
  await announceCorrections(services, [id]);
  return file;
}
