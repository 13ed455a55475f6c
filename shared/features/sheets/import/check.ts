import type { ImportQuery } from '../../../contract/sheets.ts';
import type { Viewer } from '../../../model/access/viewer.ts';
import { attributeName } from '../../../model/files/record.ts';
import { BadFilter, resolveTarget, type Target } from '../../../model/filter/columns.ts';
import { invalidField } from '../../../util/errors.ts';
import { quote } from '../../../util/text.ts';
import { requireEncoding } from '../formats/text.ts';

const LOCATORS = ['$path', '$id', '$share'];

function requireTarget(viewer: Viewer, option: string, name: string): Target {
  try {
    return resolveTarget(name, viewer.fields);
  } catch (error) {
    throw error instanceof BadFilter ? invalidField(option, error.code, error.message) : error;
  }
}

/** Refuses at once what would fail whatever the sheet holds. */
export function checkOptions(viewer: Viewer, { encoding, matchBy, mapping = {} }: ImportQuery): void {
  if (encoding !== undefined) requireEncoding(encoding);
  const kind = matchBy === undefined ? undefined : requireTarget(viewer, 'matchBy', matchBy).column.kind;
  if (kind === 'object' || kind === 'boolean') {
    const detail = `${quote(matchBy)} cannot tell one file from another. Use a field of text, numbers or dates.`;
    throw invalidField('matchBy', 'wrong_type', detail);
  }
  for (const name of Object.values(mapping)) {
    if (name === null || name === matchBy || LOCATORS.includes(name) || attributeName(name)) continue;
    const isEntryNumber = name.endsWith('.#') && viewer.fields.has(name.slice(0, -2));
    if (isEntryNumber || requireTarget(viewer, 'mapping', name).field) continue;
    throw invalidField(
      'mapping',
      'read_only',
      `No import changes ${name}. To find files by it, pass it as matchBy.`,
    );
  }
}
