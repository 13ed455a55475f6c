import type { Warning } from '../../contract/common.ts';
import type { FieldDefinition } from '../../contract/fields.ts';
import type { SchemaContent } from '../../contract/schema.ts';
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

/** What a valid schema allows, and its author probably does not mean. */
export function warningsAbout(config: Config, { fields }: SchemaContent): Warning[] {
  return fields.flatMap((field) => unknownSubjects(config, field));
}
