import { keepAppointment } from '../shared/features/automations/keep-appointment.ts';
import { type HandlerFactory, queueHandler } from './handlers.ts';

export const createHandler: HandlerFactory = (services) => queueHandler(services, 'trigger', keepAppointment);
