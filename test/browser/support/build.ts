import { builtConsole } from '../../../local/cloud/console-build.ts';

/** Builds the console once, so that no test waits for it. */
export default async function setup() {
  await builtConsole();
}
