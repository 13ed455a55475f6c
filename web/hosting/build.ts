// Builds the console into the folder that is given as the only argument.
import { build } from 'vite';
import config from '../vite.config.ts';

// React picks its development build by this variable, whatever the process that started us had set.
process.env.NODE_ENV = 'production';

await build({
  ...config,
  configFile: false,
  build: { ...config.build, outDir: process.argv[2], emptyOutDir: true },
});
