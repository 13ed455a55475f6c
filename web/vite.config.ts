import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import react from '@vitejs/plugin-react';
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

export default defineConfig({
  root: import.meta.dirname,
  cacheDir: join(import.meta.dirname, 'dist', 'cache'),
  plugins: [react(), routeTable(), pdfDecoders()],
  logLevel: 'error',
  build: { assetsInlineLimit: 0, reportCompressedSize: false, modulePreload: { polyfill: false } },
});
