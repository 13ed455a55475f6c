import type { Flag, Origin } from '../../contract/values.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import { changeValues, withDefaults } from '../../model/changes/change-values.ts';
import type { Decision } from '../../model/changes/plan.ts';
import { previousValues, withAccepted, withAttributes } from '../../model/changes/plan.ts';
import { renewedValues, withVouching } from '../../model/changes/vouching.ts';
import { linksIn } from '../../model/field-types/field-values.ts';
import type { Author, Change, Facts, FileState } from '../../model/files/record.ts';
import { storedFlags } from '../../model/files/record.ts';
import { sameValue } from '../../model/values/value.ts';
import { jsonBytes, own } from '../../util/collections.ts';
import { type Fault, invalid, invalidField } from '../../util/errors.ts';
import { quote } from '../../util/text.ts';
import { nowIso } from '../../util/time.ts';
import type { PendingWrite, Services } from '../services.ts';
import { findBrokenLinks } from './links-between.ts';
import { withLinksJudged } from './public-links.ts';

/** A file must fit an answer, and Lambda answers at most 6 MB. */
const MAX_FILE_BYTES = 2.5 * 1024 * 1024;

/** Works out what a plan would make of a file, or throws why it is refused. It runs no hook and stores nothing. */
export async function validate({ services, viewer, author, before, plan }: PendingWrite): Promise<Decision> {
  const at = nowIso();
  const images = new Map(plan.images);
  const isNew = before.version === 0;
  let file = withAccepted({ ...before, ...plan.facts }, plan.accepted);

  if (plan.changes) {
    const source = author.source === 'bucket' ? 'upload' : author.source;
    const originOf = (key: string): Origin => ({ source, by: author.by, at, ...own(plan.evidence, key) });
    const unchanged = file;
    file = changeValues(viewer, file, {
      changes: plan.changes,
      originOf,
      images,
      complete: plan.complete ?? false,
    });
    await requireLinkTargets(services, viewer, unchanged, file);
  }
  if (plan.attributes) file = withAttributes(file, plan.attributes);
  if (file.kind === 'file' && (isNew || file.path !== before.path || file.share !== before.share)) {
    file = withDefaults(viewer, isNew ? undefined : before, file, at);
  }

  file = withVouching(viewer.config, before, withAccepted(file, plan.amended), plan);

  const previous = { ...previousValues(before, file), ...renewedValues(viewer.config, before, file) };
  const factsChanged = Object.entries(plan.facts ?? {}).some(
    ([name, fact]) => !sameValue(fact, before[name as keyof Facts]),
  );
  const valuesChanged = Object.keys(previous).length > 0;
  if (!isNew && !factsChanged && !valuesChanged && !plan.decision)
    return { file: before, change: undefined, images };
  if (valuesChanged) requireRoom(before, file);
  file = withoutAnsweredFlags(services, author, file, Object.keys(previous));
  file = withLinksJudged(viewer.config, author, before, file);

  const { source, by, user, causes } = author;
  const event = plan.event ?? `${file.kind}.fields_changed`;
  const change: Change = {
    event,
    at,
    source,
    by,
    user,
    previous,
    details: plan.details,
    decision: plan.decision,
    silent: plan.silent,
  };
  return { file, images, change: causes.length > 0 ? { ...change, causes } : change };
}

function withoutAnsweredFlags(
  services: Services,
  author: Author,
  file: FileState,
  changed: string[],
): FileState {
  const isAnswered = (flag: Flag): boolean =>
    changed.includes(flag.field ?? '') && services.hooks.some((hooks) => hooks.answersFlag?.(flag, author));
  if (!file.flags?.some(isAnswered)) return file;
  return { ...file, flags: storedFlags(file.flags.filter((flag) => !isAnswered(flag))) };
}

function requireRoom(before: FileState, after: FileState): void {
  const bytes = jsonBytes(after);
  if (bytes > MAX_FILE_BYTES && bytes > jsonBytes(before)) {
    throw invalidField(
      'fields',
      'too_long',
      "One file's values and attributes take at most 2.5 MB together.",
    );
  }
}

async function requireLinkTargets(
  services: Services,
  viewer: Viewer,
  before: FileState,
  after: FileState,
): Promise<void> {
  const added = Object.entries(after.fields).flatMap(([key, value]) => {
    const field = viewer.fields.get(key);
    if (!field || value === own(before.fields, key)) return [];
    const had = new Set(linksIn(field, own(before.fields, key)));
    return linksIn(field, value).flatMap((id) => (had.has(id) ? [] : [{ key, id }]));
  });
  const broken = await findBrokenLinks(
    services,
    viewer,
    added.map(({ id }) => id),
  );
  const faults: Fault[] = added
    .filter(({ id }) => broken.has(id))
    .map(({ key, id }) => ({
      field: key,
      code: 'unknown_file',
      detail: `There is no file with the id ${quote(id)}.`,
    }));
  if (faults.length > 0) throw invalid('invalid_values', faults);
}
