import type { FolderCategory } from '../../contract/categories.ts';
import type { Services } from '../../core/services.ts';
import { Viewer } from '../../model/access/viewer.ts';
import type { Place } from '../../model/files/paths.ts';
import { assignments, catalogOf, placeKey } from '../../model/schema/catalog.ts';
import { nearestAssignment } from '../../model/schema/layout.ts';
import { invalidField, notFound } from '../../util/errors.ts';
import { quote, suggest } from '../../util/text.ts';
import { requireShare } from '../objects/shares.ts';

/** The folder need not exist yet. No file is written: which fields a file has is worked out on reading. */
export function assignCategory(
  services: Services,
  viewer: Viewer,
  { share, path }: Place,
  category: string | null,
): Promise<void> {
  return services.config.change(viewer.user, (edit) => {
    new Viewer(edit, viewer.caller).requireAt('admin', { share, path });
    if (category === null) {
      edit.remove(assignments, placeKey(share, path));
      return;
    }
    requireShare(services, edit, share);
    const known = catalogOf(edit).categories;
    if (!known.has(category)) {
      const detail = `The schema in force has no category ${quote(category)}.${suggest(category, known.keys())}`;
      throw invalidField('category', 'unknown_category', detail);
    }
    edit.put(assignments, placeKey(share, path), { share, path, category });
  });
}

export function categoryOfFolder(viewer: Viewer, folder: Place): FolderCategory {
  viewer.require('read', folder, () => notFound('such folder'));
  const assignment = nearestAssignment(viewer.config, folder.share, folder.path);
  if (!assignment) return { category: null, assignedTo: null, deleted: false };
  const { category, path } = assignment;
  return { category, assignedTo: path, deleted: !catalogOf(viewer.config).categories.has(category) };
}
