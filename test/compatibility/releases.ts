import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { strFromU8, unzipSync } from 'fflate';

const RELEASES = join(import.meta.dirname, 'releases');

/** Each archive holds a release's `openapi.json`, a `data/` folder that it wrote, and its `answers.json` about that. */
export const releases = readdirSync(RELEASES).map((name) => {
  const files = unzipSync(readFileSync(join(RELEASES, name)));
  const json = (path) => JSON.parse(strFromU8(files[path]));
  return { name, files, openApi: json('openapi.json'), answers: json('answers.json') };
});
