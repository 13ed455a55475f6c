import type { FieldDefinition } from '../../contract/fields.ts';
import type { Push, Services } from '../../core/services.ts';
import type { ConfigEdit } from '../../model/config/config.ts';
import { liveSchema } from '../../model/schema/catalog.ts';
import { sameValue } from '../../model/values/value.ts';
import { editDraft, readDraft } from './draft.ts';
import { putInForce } from './promote.ts';

/** What is denied stays denied: the same person may sign in again, and a group's members are still there. */
function allowingNothingTo(subject: string, fields: FieldDefinition[]): FieldDefinition[] {
  return fields.map((field) => {
    const permissions = field.permissions?.flatMap((rule) => {
      if (rule.subject !== subject) return [rule];
      return rule.deny?.length ? [{ subject, deny: rule.deny }] : [];
    });
    return permissions ? { ...field, permissions } : field;
  });
}

export async function forgetInSchema(
  edit: ConfigEdit,
  subject: string,
  { services, viewer }: Pick<Push, 'services' | 'viewer'>,
): Promise<void> {
  const live = edit.get(liveSchema);
  const deletedFields = allowingNothingTo(subject, live.deletedFields);
  if (!sameValue(deletedFields, live.deletedFields)) edit.set(liveSchema, { ...live, deletedFields });
  await putInForce(services, edit, viewer.user, {
    fields: allowingNothingTo(subject, live.fields),
    categories: live.categories,
  });
}

export async function forgetInDraft(services: Services, subject: string): Promise<void> {
  const { fields } = await readDraft(services);
  if (sameValue(fields, allowingNothingTo(subject, fields))) return;
  await editDraft(services, (draft) => ({ fields: allowingNothingTo(subject, draft.fields) }));
}
