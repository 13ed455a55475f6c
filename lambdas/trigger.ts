import { keepAppointment } from '../shared/automations/triggers/keep-appointment.ts';
import { type HandlerFactory, queueHandler } from './handlers.ts';

export const createHandler: HandlerFactory = (services) => queueHandler(services, 'trigger', keepAppointment);
