import type { DestinationExample, DestinationQuestion } from '../../../contract/automations.ts';
import type { FieldDefinition } from '../../../contract/fields.ts';
import type { Viewer } from '../../../model/access/viewer.ts';
import { settings } from '../../../model/config/settings.ts';
import { optionsOf } from '../../../model/field-types/select.ts';
import { isFolderPath, parentOf } from '../../../model/files/paths.ts';
import { isGlob } from '../../../model/filter/glob.ts';
import { Problem } from '../../../util/errors.ts';
import { nowIso } from '../../../util/time.ts';
import { fromRoot } from '../globs.ts';
import { isRelative, resolveDestination } from './destinations.ts';
import { patternFaults } from './patterns.ts';

const NAME = 'example.pdf';

/** A folder that a glob or a prefix would take in. */
function folderLike(pattern: string, isFolder: boolean): string {
  const path = fromRoot(pattern).replaceAll('**/', '');
  const folder = isFolderPath(path) ? path : isFolder || !isGlob(path) ? `${path}/` : parentOf(path);
  return folder.replace(/\{([^,}]*)[^}]*\}/g, '$1').replace(/\*+/g, 'Example');
}

function valueLike(field: FieldDefinition): unknown {
  if (field.type === 'date') return nowIso().slice(0, 10);
  if (field.type === 'money') return { amount: 100, currency: field.currency ?? 'USD' };
  if (field.type === 'select') return optionsOf(field)[0]?.key;
  return field.type === 'number' ? 100 : field.name;
}

/** Where a move to this destination would take a made-up file. */
export function exampleOf(viewer: Viewer, question: DestinationQuestion): DestinationExample {
  const {
    destination,
    triggerPath = '',
    stepPath,
    timeZone = viewer.config.get(settings).timeZone,
  } = question;
  const folder = folderLike(stepPath ?? triggerPath, stepPath !== undefined);
  const from = `${folder}${NAME}`;
  const [fault] = patternFaults('destination', destination);
  if (fault) return { from, to: null, problem: fault.detail };

  const fields = Object.fromEntries([...viewer.fields].map(([key, field]) => [key, valueLike(field)]));
  const file = { name: NAME, path: from, modifiedAt: nowIso(), fields };
  const scope = { file, event: { at: nowIso() }, run: { timeZone } };
  const context = { file: from, folder, parameters: {}, time: Date.now(), timeZone, scope };
  try {
    const path = resolveDestination(
      destination,
      stepPath !== undefined || isRelative(destination) ? folder : '',
      context,
    );
    return { from, to: isFolderPath(path) ? `${path}${NAME}` : path, problem: null };
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    const needsRun = /%u-|\b(steps|inputs|request|last)\b/.test(destination);
    return { from, to: null, problem: needsRun ? null : error.message };
  }
}
