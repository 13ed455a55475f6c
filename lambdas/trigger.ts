import { keepAppointment } from '../shared/features/automations/keep-appointment.ts';
import { isEventDelivery, notify } from '../shared/features/notifications/deliver.ts';
import { type HandlerFactory, queueHandler } from './handlers.ts';

export const createHandler: HandlerFactory = (services) =>
  queueHandler(services, 'trigger', (_services, message) =>
    isEventDelivery(message) ? notify(services, message) : keepAppointment(services, message),
  );
