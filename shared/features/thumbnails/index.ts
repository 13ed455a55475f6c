import type { Feature } from '../../core/feature.ts';
import { dropOutdated } from './store.ts';
import { topology } from './topology.ts';

/** Small pictures of images and PDFs, made when somebody first looks. */
export const thumbnails: Feature = { topology, afterRelay: dropOutdated };
