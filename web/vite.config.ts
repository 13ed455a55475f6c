import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import react from '@vitejs/plugin-react';
import { REVISION } from 'three';
import { defineConfig, type Plugin } from 'vite';
import { allRoutes } from '../shared/contract/index.ts';

/** The client needs only each route's address. Giving it just that keeps the validators out of the page. */
function routeTable(): Plugin {
  const routes = allRoutes().map(({ group, name, route: { method, path, body, rawResponse } }) => ({
    group,
    name,
    route: { method, path, body: body && true, rawResponse },
  }));
  return {
    name: 'route-table',
    load: {
      filter: { id: /\/shared\/contract\/index\.ts$/ },
      handler: () => `export const allRoutes = () => ${JSON.stringify(routes)};`,
    },
  };
}

/** pdf.js fetches its decoders for scanned pages by these names, from the folder that it is told. */
function pdfDecoders(): Plugin {
  const folder = dirname(createRequire(import.meta.url).resolve('pdfjs-dist/package.json'));
  const { version } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  return {
    name: 'pdf-decoders',
    generateBundle() {
      for (const name of ['jbig2_nowasm_fallback.js', 'openjpeg_nowasm_fallback.js']) {
        const source = readFileSync(join(folder, 'wasm', name));
        this.emitFile({ type: 'asset', fileName: `assets/pdf-${version}/${name}`, source });
      }
    },
  };
}

/** The folder of the file that a package's name stands for. */
const folderOf = (name: string): string => dirname(createRequire(import.meta.url).resolve(name));

/** three makes its worker for Draco from text, which the policy forbids. This is the same worker as a file. */
function dracoWorker(): Plugin {
  const read = (path: string): string => readFileSync(join(folderOf('three'), '..', path), 'utf8');
  return {
    name: 'draco-worker',
    generateBundle() {
      const worker = /^function DRACOWorker\(\) \{.*?^\}/ms.exec(
        read('examples/jsm/loaders/DRACOLoader.js'),
      )?.[0];
      if (!worker) throw new Error("three's loader for Draco no longer has the function DRACOWorker.");
      const source = `${read('examples/jsm/libs/draco/draco_decoder.js')}\n${worker}\nDRACOWorker();`;
      this.emitFile({ type: 'asset', fileName: `assets/draco-${REVISION}.js`, source });
    },
  };
}

export default defineConfig({
  root: import.meta.dirname,
  cacheDir: join(import.meta.dirname, 'dist', 'cache'),
  plugins: [react(), routeTable(), pdfDecoders(), dracoWorker()],
  resolve: {
    alias: { 'meshopt-in-script': join(folderOf('meshoptimizer'), 'meshopt_decoder_reference.js') },
  },
  logLevel: 'error',
  build: { assetsInlineLimit: 0, reportCompressedSize: false, modulePreload: { polyfill: false } },
});
