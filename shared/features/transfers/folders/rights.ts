import type { Warning } from '../../../contract/common.ts';
import { hasEnded, linksOf } from '../../../core/files/public-links.ts';
import type { JobContext } from '../../../core/jobs/job.ts';
import type { FileState } from '../../../model/files/record.ts';
import { distinctBy } from '../../../util/collections.ts';
import { mapConcurrently } from '../../../util/concurrency.ts';
import { copyAssignments, copyGrants, movedAlong } from '../../ingest/records/attachments.ts';
import { occupantOf } from '../../ingest/records/pointers.ts';
import type { FolderInput } from './begin.ts';

type Context = Pick<JobContext<FolderInput, unknown>, 'services' | 'viewer' | 'input'>;

const MAX_WARNINGS = 100;

/** The job stops when its owner loses the access that it began with. */
export function requireAccess({ viewer, input: { kind, from, to } }: Context): void {
  viewer.requireAt(kind === 'copy' ? 'read' : 'write', from);
  if (to) viewer.requireAt('write', to);
}

/** Names the public links that end when these move, because their mover could not have made them there. */
export async function endingLinks(
  { services, viewer, input }: Context,
  records: (FileState | undefined)[],
): Promise<Warning[]> {
  const { kind, from, to } = input;
  if (kind !== 'move' || !to) return [];
  const warnings = await mapConcurrently(records, 8, async (record) => {
    const moved = record && movedAlong(record, from, to);
    if (!record || !moved || viewer.has('admin', moved)) return [];
    const links = await services.state.query(linksOf(record.id));
    if (links.every(({ value }) => hasEnded(value, record))) return [];
    const detail = `The public links to ${record.path} end. You need admin access to ${moved.path} to take them along.`;
    return [{ code: 'link_ended', detail }];
  });
  return warnings.flat();
}

/** The destination gets its categories and grants first, so that no file arrives without them. Says what stays behind. */
export async function prepareDestination(context: Context): Promise<Warning[]> {
  const { services, viewer, input } = context;
  const { kind, from, to, author } = input;
  if (!to) return [];
  // In a folder that exists a category would also govern what is there already.
  const takesCategories = viewer.has('admin', to) || !(await occupantOf(services, to)).record;
  const stayed = await services.config.change(author.user, (edit) => [
    ...(takesCategories ? copyAssignments(edit, author, from, to) : []),
    ...(kind === 'move' ? copyGrants(edit, author, from, to) : []),
  ]);
  return [...stayed, ...(await endingLinks(context, [(await occupantOf(services, from)).record]))];
}

/** The warnings of the job so far and some more, as a part of its result. */
export function withWarnings(
  { result }: Pick<JobContext<unknown, unknown>, 'result'>,
  more: Warning[],
): { warnings?: Warning[] } {
  const all = distinctBy([...((result?.warnings ?? []) as Warning[]), ...more], ({ detail }) => detail);
  return all.length > 0 ? { warnings: all.slice(0, MAX_WARNINGS) } : {};
}
