import type { GrantChange } from '../contract/access.ts';
import { invalidField } from '../errors.ts';
import { requireShare } from '../files/shares.ts';
import type { Services } from '../services.ts';
import { quote } from '../util/text.ts';
import { grantKey, grants, subjectExists } from './people.ts';
import { Viewer } from './viewer.ts';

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
