import type { Viewer } from '../../model/access/viewer.ts';
import type { Services } from '../services.ts';

/** The ids that lead to no file which the viewer may read. */
export async function findBrokenLinks(
  services: Services,
  viewer: Viewer,
  ids: string[],
): Promise<Set<string>> {
  const targets = await services.files.getMany(ids);
  return new Set(
    ids.filter((id) => {
      const target = targets.get(id);
      return !target || target.deletedAt !== undefined || target.ignored || !viewer.has('read', target);
    }),
  );
}
