import { isFolderPath, nameOf, type Place } from '../../../model/files/paths.ts';
import type { Author, FileState } from '../../../model/files/record.ts';
import { notFound, Problem } from '../../../util/errors.ts';
import { quote } from '../../../util/text.ts';
import { recordMove } from '../../bulk/undo-log.ts';
import { reconcile } from '../../ingest/reconcile/reconcile.ts';
import { occupantOf } from '../../ingest/records/pointers.ts';
import { headObject } from '../../objects/objects.ts';
import { requireShare } from '../../objects/shares.ts';
import { copyFile, deleteFile, moveFile, type Target } from '../../transfers/actions.ts';
import type { StepContext } from '../runs/step-context.ts';

/** The file at a place. A real run takes in an object whose event is still on its way. */
export async function fileAt(
  { services, viewer, stage }: StepContext,
  place: Place,
): Promise<FileState | undefined> {
  if (stage.kind !== 'real') return (await occupantOf(services, place)).record;
  return reconcile(services, requireShare(services, viewer.config, place.share), place.path);
}

/** It may be a tombstone, which an action that is repeated after a crash will meet. */
async function subjectOf({ stage, viewer }: StepContext, id: string): Promise<FileState> {
  const file = await stage.readFile(id);
  if (!file) throw notFound('such file');
  viewer.require('read', file);
  return file;
}

/** Moves or copies a file on a step's stage, and answers the file at the destination. */
export async function transferFile(
  context: StepContext,
  author: Author,
  kind: 'move' | 'copy',
  id: string,
  target: Target,
): Promise<FileState> {
  const { services, stage, run, viewer } = context;
  const file = await subjectOf(context, id);
  const path = isFolderPath(target.path) ? `${target.path}${nameOf(file.path)}` : target.path;
  const to = { share: target.share ?? file.share, path };
  const isThere = to.share === file.share && to.path === file.path;

  if (stage.kind === 'dry' && !target.overwrite && !(isThere && kind === 'move')) {
    viewer.requireAt('write', to);
    if (await headObject(services, requireShare(services, viewer.config, to.share), path))
      throw new Problem(409, 'destination_exists', `There is a file at ${quote(path)} already.`);
  }
  const act = async (): Promise<FileState> => {
    if (kind === 'move' && run.job && !isThere)
      await recordMove(services, run.job, author.operation.id, file, to);
    return (kind === 'move' ? moveFile : copyFile)(services, author, id, {
      ...to,
      overwrite: target.overwrite,
    });
  };
  return stage.perform({ action: kind, file: id, path: file.path, to }, act, { ...file, ...to });
}

export async function removeFile(context: StepContext, author: Author, id: string): Promise<FileState> {
  const file = await subjectOf(context, id);
  const act = (): Promise<FileState> => deleteFile(context.services, author, id);
  return context.stage.perform({ action: 'delete', file: id, path: file.path }, act, file);
}
