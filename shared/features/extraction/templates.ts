import { RE2JS } from 're2js';
import type { Template } from '../../contract/extraction.ts';
import type { Services } from '../../core/services.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import { collection } from '../../model/config/config.ts';
import { type Fault, invalid, messageOf, notFound } from '../../util/errors.ts';
import { quote } from '../../util/text.ts';

export const templates = collection<Template>('templates');

export function requireSoundTemplate({ fields, custom = {} }: Template): void {
  const rules = Object.entries({ fields, custom }).flatMap(([group, named]) =>
    Object.entries(named).map(([name, { pattern }]) => ({ path: `${group}.${name}`, pattern })),
  );
  const faults = rules.flatMap(({ path, pattern }): Fault[] => {
    try {
      RE2JS.compile(pattern ?? '');
      return [];
    } catch (error) {
      const detail = `It is not in RE2 syntax: ${messageOf(error)}.`;
      return [{ field: `${path}.pattern`, code: 'invalid_pattern', detail }];
    }
  });
  if (faults.length > 0) throw invalid('invalid_template', faults);
}

export async function putTemplate(services: Services, viewer: Viewer, template: Template): Promise<Template> {
  requireSoundTemplate(template);
  await services.config.change(viewer.user, (edit) => edit.put(templates, template.key, template));
  return template;
}

export function deleteTemplate(services: Services, viewer: Viewer, key: string): Promise<void> {
  return services.config.change(viewer.user, (edit) => {
    if (!edit.remove(templates, key)) throw notFound(`template ${quote(key)}`);
  });
}
