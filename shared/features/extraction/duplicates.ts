import type { Flag } from '../../contract/values.ts';
import { writeFile } from '../../core/files/write.ts';
import type { Services } from '../../core/services.ts';
import { SYSTEM } from '../../model/files/caller.ts';
import {
  type Author,
  type FileState,
  newOperation,
  replaceFlags,
  stateOf,
} from '../../model/files/record.ts';
import { sameValue } from '../../model/values/value.ts';
import { own } from '../../util/collections.ts';
import { derivedId } from '../../util/ids.ts';
import type { Findings } from './findings.ts';
import { DUPLICATE } from './flags.ts';
import { LEGAL_FORM } from './invoice/vocabulary.ts';
import { lettersOf } from './learning/layouts.ts';
import { changeNotes, contentId, notesOn, suggestedFiles } from './notes.ts';
import { readersOfAlsoRead } from './readers.ts';
import { DEFAULT_THRESHOLD, type Target, targetsOf } from './targets.ts';
import { listUnder, twinsKey } from './twins.ts';

/** The field's value where a category has a field for it, and else what the document surely says. */
function identityOf(file: FileState, targets: Target[], findings: Findings): string | undefined {
  const stated = (name: string): unknown => {
    const target = targets.find((candidate) => candidate.name === name);
    const finding = findings[name];
    if (target) return own(file.fields, target.field.key);
    return finding && finding.confidence >= DEFAULT_THRESHOLD ? finding.value : undefined;
  };
  const [seller, number] = [stated('invoice.seller'), stated('invoice.number')];
  if (
    seller === undefined ||
    number === undefined ||
    !targets.some(({ name }) => name.startsWith('invoice.'))
  )
    return undefined;
  const name = lettersOf(String(seller).replace(new RegExp(LEGAL_FORM, 'giu'), ''));
  return derivedId(name, String(number).replace(/\s/g, '').toLowerCase());
}

/** Flags a file as a duplicate of an earlier one, or ends the flag. A confirmation stands for its content. */
async function flag(services: Services, file: FileState, earlier: FileState[]): Promise<FileState> {
  const isOpen =
    earlier.length > 0 && (await notesOn(services, file.id)).confirmed?.content !== contentId(file);
  const config = await services.config.current();
  // On the number's field, it does not exist for those who may not see the number.
  const field = targetsOf(config, file)?.find(({ name }) => name === 'invoice.number')?.field.key;
  // The flag shows only to readers of the file that it names, so one that they all may read is best.
  const first = earlier.find((twin) => readersOfAlsoRead(config, file, twin)) ?? earlier[0];
  const duplicateOf = first && { id: first.id, share: first.share, path: first.path };
  const flags: Flag[] = isOpen ? [{ ...(field && { field }), code: DUPLICATE, duplicateOf }] : [];
  if (sameValue(flags, file.flags?.filter(({ code }) => code === DUPLICATE) ?? [])) return file;

  if (isOpen) await services.state.put(suggestedFiles.key(file.id), true);
  const author: Author = {
    caller: SYSTEM,
    source: 'extraction',
    by: null,
    user: null,
    causes: [],
    operation: newOperation(),
  };
  const written = await writeFile(services, {
    id: file.id,
    author,
    includeDeleted: true,
    plan: (current) =>
      current.deletedAt
        ? undefined
        : { silent: true, facts: { flags: replaceFlags(current, [DUPLICATE], flags) } },
  });
  return written.file;
}

/** Brings the flags of all the files with one identity up to date, and returns the files. */
async function flagTwins(services: Services, ids: string[]): Promise<FileState[]> {
  const records = await services.files.getMany(ids);
  const twins = ids
    .flatMap((id) => records.get(id) ?? [])
    .filter(({ deletedAt, ignored }) => !deletedAt && !ignored)
    .map(stateOf);
  const flagged: FileState[] = [];
  for (const [index, twin] of twins.entries())
    flagged.push(await flag(services, twin, twins.slice(0, index)));
  return flagged;
}

/** After a file was moved, deleted or brought back. */
export async function recheckTwins(services: Services, file: string): Promise<void> {
  const { identity } = await notesOn(services, file);
  const ids = identity === undefined ? [] : ((await services.state.get(twinsKey(identity)))?.value ?? []);
  if (ids.length > 1) await flagTwins(services, ids);
}

/** Lists a file under its seller and number as they are now. Returns it with its flag. */
export async function checkDuplicates(
  services: Services,
  file: FileState,
  targets: Target[],
  findings: Findings,
): Promise<FileState> {
  const identity = identityOf(file, targets, findings);
  const before = (await notesOn(services, file.id)).identity;
  if (before !== undefined && before !== identity) {
    await flagTwins(
      services,
      (await services.state.update(twinsKey(before), (ids = []) => ids.filter((id) => id !== file.id))) ?? [],
    );
  }
  if (before !== identity) await changeNotes(services, file.id, (notes) => ({ ...notes, identity }));
  const ids = identity === undefined ? [] : await listUnder(services, identity, file.id);
  if (ids.length < 2) return flag(services, file, []);
  return (await flagTwins(services, ids)).find(({ id }) => id === file.id) ?? file;
}
