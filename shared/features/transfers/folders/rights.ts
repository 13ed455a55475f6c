import type { Warning } from '../../../contract/common.ts';
import { hasEnded, linksOf } from '../../../core/files/public-links.ts';
import type { JobContext } from '../../../core/jobs/job.ts';
import { grants } from '../../../model/config/people.ts';
import { samePlace } from '../../../model/files/paths.ts';
import type { FileState } from '../../../model/files/record.ts';
import { distinctBy } from '../../../util/collections.ts';
import { mapConcurrently } from '../../../util/concurrency.ts';
import { copyAssignments, copyGrants, describeGrant, movedAlong } from '../../ingest/records/attachments.ts';
import { occupantOf } from '../../ingest/records/pointers.ts';
import type { FolderInput } from './begin.ts';

type Context = Pick<JobContext<FolderInput, unknown>, 'services' | 'viewer' | 'input'>;

const MAX_WARNINGS = 100;

/** The job stops when its owner loses the access that it began with. */
export function requireAccess({ viewer, input: { kind, from, to } }: Context): void {
  viewer.requireAt(kind === 'copy' ? 'read' : 'write', from);
  if (to) viewer.requireAt('write', to);
}

/** Names the public links, and the grants on single files, that end because their mover could not have made them there. */
export async function endingShares(
  { services, viewer, input }: Context,
  records: (FileState | undefined)[],
): Promise<Warning[]> {
  const { kind, from, to } = input;
  if (kind !== 'move' || !to) return [];
  const warnings = await mapConcurrently(records, 8, async (record) => {
    const moved = record && movedAlong(record, from, to);
    if (!record || !moved || viewer.has('admin', moved)) return [];
    // With the file's id, the job hides this from its owner once they cannot read the file.
    const ends = (code: string, what: string): Warning & { file: string } => ({
      code,
      detail: `${what} ends. You need admin access to ${moved.path} to take it along.`,
      file: record.id,
    });
    const held =
      record.kind === 'file' ? viewer.config.all(grants).filter((grant) => samePlace(grant, record)) : [];
    const links = await services.state.query(linksOf(record.id));
    const isLinked = links.some(({ value }) => !hasEnded(value, record));
    return [
      ...held.map((grant) => ends('grant_ended', describeGrant(viewer, grant))),
      ...(isLinked ? [ends('link_ended', `Each public link to ${record.path}`)] : []),
    ];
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
  return [...stayed, ...(await endingShares(context, [(await occupantOf(services, from)).record]))];
}

/** The warnings of the job so far and some more, as a part of its result. */
export function withWarnings(
  { result }: Pick<JobContext<unknown, unknown>, 'result'>,
  more: Warning[],
): { warnings?: Warning[] } {
  const all = distinctBy([...((result?.warnings ?? []) as Warning[]), ...more], ({ detail }) => detail);
  return all.length > 0 ? { warnings: all.slice(0, MAX_WARNINGS) } : {};
}
