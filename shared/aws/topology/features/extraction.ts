import type { Feature } from '../feature.ts';

export const extraction: Feature = { functions: {} };
