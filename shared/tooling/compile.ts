import { join, resolve } from 'node:path';
import { type BuildOptions, buildSync } from 'esbuild';
import { PREBUILT, ROOT } from './layout.ts';

/** Bundled CommonJS packages expect these, and an ES module has neither. */
const BANNER = `import { createRequire as __createRequire } from 'node:module';
const require = __createRequire(import.meta.url), __dirname = import.meta.dirname;`;

export const FOR_NODE: BuildOptions = {
  outExtension: { '.js': '.mjs' },
  bundle: true,
  platform: 'node',
  target: 'node24',
  format: 'esm',
  // The ES module builds of the SDK can be shaken, and the CommonJS ones cannot.
  mainFields: ['module', 'main'],
  banner: { js: BANNER },
  logLevel: 'silent',
};

/** Compiles the deployer's own modules into one, whose default export lists theirs. */
export function compileModules(paths: string[], outfile: string): void {
  const imports = paths.map((path, index) => `import module${index} from ${JSON.stringify(resolve(path))};`);
  const contents = `${imports.join('\n')}\nexport default [${paths.map((_path, index) => `module${index}`).join(', ')}];`;
  const alias = {
    'fieldstone/extension': PREBUILT
      ? join(PREBUILT, 'extension.js')
      : join(ROOT, 'shared/features/extensions/types.ts'),
    'fieldstone/config': PREBUILT ? join(PREBUILT, 'config.js') : join(ROOT, 'cli/config/hooks.ts'),
  };
  buildSync({ ...FOR_NODE, stdin: { contents, resolveDir: process.cwd() }, alias, outfile });
}
