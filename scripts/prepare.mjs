// npm runs this before it packs, and before it installs from a git URL. It also runs it after installing
// in a checkout, where nothing needs building, and only onnxruntime-web is trimmed.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, realpathSync, rmSync } from 'node:fs';
import { join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = realpathSync(fileURLToPath(new URL('..', import.meta.url)));
const isInCheckout = !relative(root, realpathSync(process.env.INIT_CWD ?? root)).startsWith('..');

// The package holds 135 MB of builds for browsers and graphics cards. OCR uses one build, of 15 MB.
const builds = join(root, 'node_modules', 'onnxruntime-web', 'dist');
const used = ['ort.wasm.bundle.min.mjs', 'ort-wasm-simd-threaded.wasm'];
for (const name of existsSync(builds) ? readdirSync(builds) : []) {
  if (!used.includes(name)) rmSync(join(builds, name), { recursive: true });
}

if (!isInCheckout || /^(pack|publish)$/.test(process.env.npm_command ?? '')) {
  // Each is a command of its own, so that the second finds the Node 24 which the first may have installed.
  for (const command of ['node scripts/install.mjs', 'npm run --silent build']) {
    const { status } = spawnSync(command, {
      cwd: root,
      shell: true,
      stdio: ['ignore', 2, 2],
      env: { ...process.env, INIT_CWD: root },
    });
    if (status !== 0) process.exit(status ?? 1);
  }
}
