import type { FieldDefinition } from '../../contract/fields.ts';
import type { Config } from '../../model/config/config.ts';
import { settingsOf } from '../../model/config/settings.ts';
import type { FileState } from '../../model/files/record.ts';
import { catalogOf } from '../../model/schema/catalog.ts';
import { layoutOf } from '../../model/schema/layout.ts';
import { customRuleOf, printedKindOf, type Question } from './names.ts';

export const DEFAULT_THRESHOLD = 0.8;

/** A field that a category fills by extraction. */
export interface Target {
  field: FieldDefinition;
  name: string;
  threshold: number;
}

export function mayKeepTexts(config: Config): boolean {
  if (settingsOf(config).readAllText) return true;
  return [...catalogOf(config).categories.values()].some(({ definition }) => definition.extract);
}

/** Nothing if the file is not read at all, and an empty list if only its text is. The first category wins. */
export function targetsOf(config: Config, file: FileState): Target[] | undefined {
  const { categories, uses } = layoutOf(config, file);
  const extracting = categories.map(({ definition }) => definition).filter(({ extract }) => extract);
  if (file.kind !== 'file') return undefined;
  if (extracting.length === 0) return settingsOf(config).readAllText ? [] : undefined;
  const targets = new Map<string, Target>();
  for (const { extract = {}, threshold = DEFAULT_THRESHOLD } of extracting) {
    for (const [key, name] of Object.entries(extract)) {
      const field = uses.get(key)?.field;
      if (field && !targets.has(key)) targets.set(key, { field, name, threshold });
    }
  }
  return [...targets.values()];
}

export function questionsOf(targets: Target[]): Question[] {
  return targets.flatMap(({ name, field }) => {
    const kind = printedKindOf(field);
    return kind && customRuleOf(name) ? [{ name, field: field.key, kind }] : [];
  });
}
