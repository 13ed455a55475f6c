import { receiveMail } from '../shared/features/mail/receive.ts';
import { type HandlerFactory, queueHandler } from './handlers.ts';

export const createHandler: HandlerFactory = (services) => queueHandler(services, 'mail', receiveMail);
