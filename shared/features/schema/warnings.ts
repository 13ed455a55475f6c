import type { Warning } from '../../contract/common.ts';
import type { FieldDefinition } from '../../contract/fields.ts';
import type { SchemaContent } from '../../contract/schema.ts';
import { isRestricted } from '../../model/access/viewer.ts';
import type { Config } from '../../model/config/config.ts';
import { subjectExists } from '../../model/config/people.ts';
import { quote } from '../../util/text.ts';

function unknownSubjects(config: Config, { key, permissions = [] }: FieldDefinition): Warning[] {
  const subjects = new Set(permissions.map(({ subject }) => subject));
  return [...subjects]
    .filter((subject) => !subjectExists(config, subject))
    .map((subject) => ({
      code: 'unknown_subject',
      detail: `The permissions of ${quote(key)} name ${quote(subject)}, which does not exist. Check the spelling.`,
    }));
}

function hiddenInObject(field: FieldDefinition): Warning[] {
  if (!field.fromObject || !isRestricted(field)) return [];
  const detail =
    `${quote(field.key)} is hidden from some people, but is filled from the object. ` +
    'Whoever downloads a file gets its x-amz-meta-* headers, and so sees a value that came in one. A tag is not sent.';
  return [{ code: 'hidden_value_in_object', detail }];
}

function subjectsThat(kind: 'allow' | 'deny', { permissions }: FieldDefinition): Set<string> {
  if (!permissions) return new Set(kind === 'allow' ? ['everyone'] : []);
  return new Set(permissions.filter((rule) => rule[kind]?.includes('show')).map(({ subject }) => subject));
}

/** This goes by the rules and not by today's users, since the copied values stay. */
export function warningsAboutConversion(source: FieldDefinition, target: FieldDefinition): Warning[] {
  const [knowers, readers] = [subjectsThat('allow', source), subjectsThat('allow', target)];
  const allowsMore = !knowers.has('everyone') && !readers.isSubsetOf(knowers);
  const deniesFewer =
    readers.size > 0 && !subjectsThat('deny', source).isSubsetOf(subjectsThat('deny', target));
  if (!allowsMore && !deniesFewer) return [];
  const detail = `People who cannot see ${quote(source.key)} may see ${quote(target.key)}. Copying shows them its values, also in history.`;
  return [{ code: 'shows_hidden_values', detail }];
}

/** What a valid schema allows, and its author probably does not mean. */
export function warningsAbout(config: Config, { fields }: SchemaContent): Warning[] {
  return fields.flatMap((field) => [...unknownSubjects(config, field), ...hiddenInObject(field)]);
}
