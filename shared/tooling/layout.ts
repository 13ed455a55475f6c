import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const here = dirname(fileURLToPath(import.meta.url));

/** The folder of what is built beforehand, if this code runs from the package and not from a checkout. */
export const PREBUILT = basename(here) === 'dist' ? here : undefined;

/** The folder of package.json. */
export const ROOT = PREBUILT ? dirname(PREBUILT) : join(here, '..', '..');
