import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, parse } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { afterAll } from 'vitest';
import { findTool } from './tools.ts';

export const soffice = findTool('soffice');

function settingsFor(locale) {
  return `<oor:items xmlns:oor="http://openoffice.org/2001/registry">
    <item oor:path="/org.openoffice.Setup/L10N">
      <prop oor:name="ooSetupSystemLocale" oor:op="fuse"><value>${locale}</value></prop>
    </item>
  </oor:items>`;
}

/** Gives a function that opens files, given by name, under a locale's settings, and saves them in a format. */
export function useLibreOffice() {
  const folder = mkdtempSync(join(tmpdir(), 'fieldstone-calc-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));

  return async function saveAs(files, format, locale = 'en-US') {
    const profile = join(folder, locale);
    mkdirSync(join(profile, 'user'), { recursive: true });
    writeFileSync(join(profile, 'user/registrymodifications.xcu'), settingsFor(locale));
    const work = mkdtempSync(join(folder, 'work-'));
    const names = Object.keys(files);
    for (const name of names) writeFileSync(join(work, name), files[name]);

    const options = [`-env:UserInstallation=${pathToFileURL(profile)}`, '--headless', '--norestore'];
    // Commas, quotes and UTF-8. Its dialog would find that out.
    if (names.every((name) => name.endsWith('.csv'))) options.push('--infilter=CSV:44,34,76');
    await promisify(execFile)(soffice, [...options, '--convert-to', format, '--outdir', 'saved', ...names], {
      cwd: work,
      env: { PATH: process.env.PATH, HOME: folder, LANG: 'C.UTF-8' },
    });
    const savedAs = (name) => join(work, 'saved', `${parse(name).name}.${format.split(':')[0]}`);
    return Object.fromEntries(names.map((name) => [name, readFileSync(savedAs(name))]));
  };
}
