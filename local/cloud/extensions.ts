import { join } from 'node:path';
import { importExtensions } from '../../shared/features/extensions/load.ts';
import { messageOf } from '../../shared/util/errors.ts';
import { CannotStart } from './cannot-start.ts';

export function compiledExtensions(folder: string): string {
  return join(folder, 'tmp', 'extensions.mjs');
}

/** Compiles them as a deploy would, and loads them once so that a mistake shows at the start. */
export async function compileExtensions(modules: string[], folder: string): Promise<void> {
  const { compileModules } = await import('../../shared/tooling/compile.ts');
  try {
    compileModules(modules, compiledExtensions(folder));
    await importExtensions(compiledExtensions(folder));
  } catch (error) {
    throw new CannotStart(`The extensions cannot be loaded. ${messageOf(error)}`);
  }
}
