import type { JobError } from '../../../contract/jobs.ts';
import { decide } from '../../../core/files/hooks.ts';
import { writeFile } from '../../../core/files/write.ts';
import type { JobType } from '../../../core/jobs/job.ts';
import type { Services } from '../../../core/services.ts';
import type { Viewer } from '../../../model/access/viewer.ts';
import type { Plan } from '../../../model/changes/plan.ts';
import { inputFromText } from '../../../model/field-types/from-text.ts';
import type { Place } from '../../../model/files/paths.ts';
import { type Author, authorOf, type FileState } from '../../../model/files/record.ts';
import { fieldNamed } from '../../../model/flags/flags.ts';
import { layoutOf } from '../../../model/schema/layout.ts';
import { own } from '../../../util/collections.ts';
import { mapConcurrently } from '../../../util/concurrency.ts';
import { Problem } from '../../../util/errors.ts';
import { derivedId } from '../../../util/ids.ts';
import { children, occupantOf } from '../../ingest/records/pointers.ts';

const PAGE = 200;

export interface Walk {
  /** The folders that are not finished. The last one is next, after the name `after`. */
  folders: { path: string; after?: string }[];
  adopted: number;
  left: number;
}

interface Adoption {
  adopted: number;
  errors: JobError[];
}

/** Turns attributes that are named after a file's fields into values, with the rights of whoever assigned the category. */
export const adoptAttributesJob: JobType<Place, Walk> = {
  async advance({ services, viewer, id, input: { share, path }, checkpoint, progress }) {
    const walk = checkpoint ?? { folders: [{ path }], adopted: 0, left: 0 };
    const current = walk.folders.at(-1) ?? { path };
    const page: FileState[] = [];
    for await (const child of children(
      services,
      { share, path: current.path },
      { after: current.after, pageSize: PAGE },
    )) {
      if (page.push(child) === PAGE) break;
    }
    const top = checkpoint ? undefined : (await occupantOf(services, { share, path })).record;

    const tagged = [...page, ...(top ? [top] : [])].filter(
      ({ attributes }) => Object.keys(attributes).length > 0,
    );
    const outcomes = await mapConcurrently(tagged, 8, (file) =>
      adopt(services, authorOf(viewer.caller, { id: derivedId(id, file.id), durable: true }), file.id),
    );
    const errors = outcomes.flatMap((outcome) => outcome.errors);
    const counts = {
      adopted: outcomes.reduce((sum, { adopted }) => sum + adopted, walk.adopted),
      left: walk.left + errors.length,
    };

    const unfinished =
      page.length === PAGE
        ? [{ path: current.path, after: page.at(-1)?.path.slice(current.path.length) }]
        : [];
    const inner = page.filter(({ kind }) => kind === 'folder').map((folder) => ({ path: folder.path }));
    const folders = [...walk.folders.slice(0, -1), ...unfinished, ...inner];
    const slice = { errors, progress: { done: progress.done + page.length, total: null } };
    return folders.length > 0
      ? { ...slice, checkpoint: { folders, ...counts } }
      : { ...slice, result: counts };
  },
};

async function adopt(services: Services, author: Author, id: string): Promise<Adoption> {
  let adoption: Adoption = { adopted: 0, errors: [] };
  try {
    await writeFile(services, {
      id,
      author,
      async plan(file, viewer) {
        const { plan, errors } = await planAdoption(services, viewer, author, file);
        adoption = { adopted: plan.attributes?.clear?.length ?? 0, errors };
        return plan;
      },
    });
    return adoption;
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    return {
      adopted: 0,
      errors: error.status === 404 ? [] : [{ file: id, code: error.code, detail: error.message }],
    };
  }
}

/** Each attribute is tried by itself, so that one which does not fit costs none of the others. */
async function planAdoption(
  services: Services,
  viewer: Viewer,
  author: Author,
  file: FileState,
): Promise<{ plan: Plan; errors: JobError[] }> {
  const layout = layoutOf(viewer.config, file);
  const set: Record<string, unknown> = {};
  const clear: string[] = [];
  const errors: JobError[] = [];
  for (const [name, text] of Object.entries(file.attributes)) {
    const field = fieldNamed(viewer, layout, name);
    if (!field) continue;
    const input = inputFromText(field, text);
    try {
      if (text.trim() === '') throw new Problem(422, 'empty_value', `The attribute ${name} is empty.`);
      if (own(file.fields, field.key) !== undefined || Object.hasOwn(set, field.key)) {
        throw new Problem(409, 'not_empty', `${field.name} has a value already.`);
      }
      await decide({
        services,
        viewer,
        author,
        before: file,
        plan: { changes: { set: { [field.key]: input } } },
      });
      set[field.key] = input;
      clear.push(name);
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      errors.push({
        file: file.id,
        path: file.path,
        field: field.key,
        code: error.errors[0]?.code ?? error.code,
        detail: error.message,
      });
    }
  }
  return { plan: { changes: { set }, attributes: { clear } }, errors };
}
