import type { Services } from '../../core/services.ts';
import { markApprovalOverdue } from './approvals/lifecycle.ts';
import { automations } from './definitions.ts';
import { markOverdue } from './requests/lifecycle.ts';
import { Appointment } from './time/appointments.ts';
import { fireDate } from './triggers/date.ts';
import { recur } from './triggers/recurring.ts';

export async function keepAppointment(services: Services, message: unknown): Promise<void> {
  const appointment = Appointment.parse(message);
  if (appointment.type === 'deadline')
    return markOverdue(services, appointment.request, appointment.createdAt);
  if (appointment.type === 'approval') return markApprovalOverdue(services, appointment.approval);

  // Nothing cancels the appointments of an automation that is edited or deleted. They lapse here.
  const config = await services.config.current();
  const stored = config.find(automations, appointment.automation);
  if (!stored?.definition.enabled || stored.revision !== appointment.revision) return;
  await (appointment.type === 'date'
    ? fireDate(services, config, stored, appointment)
    : recur(services, config, stored, appointment.due));
}
