import type { GrantChange } from '../../contract/access.ts';
import type { Services } from '../../core/services.ts';
import { Viewer } from '../../model/access/viewer.ts';
import { grantKey, grants, subjectExists } from '../../model/config/people.ts';
import { invalidField } from '../../util/errors.ts';
import { quote } from '../../util/text.ts';
import { requireShare } from '../objects/shares.ts';

export function putGrant(services: Services, viewer: Viewer, change: GrantChange): Promise<GrantChange> {
  return services.config.change(viewer.user, (edit) => {
    const { share, path, subject, access } = change;
    new Viewer(edit, viewer.caller).requireAt('admin', change);
    if (access === null) {
      edit.remove(grants, grantKey(change));
      return change;
    }
    requireShare(services, edit, share);
    if (!subjectExists(edit, subject)) {
      throw invalidField('subject', 'unknown_subject', `There is no ${quote(subject)}.`);
    }
    edit.put(grants, grantKey(change), { share, path, subject, access });
    return change;
  });
}
