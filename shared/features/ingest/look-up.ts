import type { Services } from '../../core/services.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import type { Place } from '../../model/files/paths.ts';
import type { FileState } from '../../model/files/record.ts';
import { notFound } from '../../util/errors.ts';
import { requireShare } from '../objects/shares.ts';
import { reconcile } from './reconcile/reconcile.ts';

/** Asks the bucket too, so that an object whose event is still on its way is found. */
export async function lookUpFile(services: Services, viewer: Viewer, place: Place): Promise<FileState> {
  viewer.require('read', place);
  const file = await reconcile(services, requireShare(services, viewer.config, place.share), place.path);
  if (!file || file.ignored) throw notFound('such file');
  return file;
}
