import { makeThumbnail } from '../shared/features/thumbnails/make.ts';
import { type HandlerFactory, queueHandler } from './handlers.ts';

export const createHandler: HandlerFactory = (services) =>
  queueHandler(services, 'thumbnails', makeThumbnail);
