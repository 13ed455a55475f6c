import * as z from 'zod';

const ofAutomation = { automation: z.string(), revision: z.string(), due: z.number() };

/** A message on the queue `trigger`: something that is due at a time. */
export const Appointment = z.discriminatedUnion('type', [
  z.object({ type: z.literal('recurring'), ...ofAutomation }),
  z.object({
    type: z.literal('date'),
    ...ofAutomation,
    file: z.string(),
    value: z.string(),
    causes: z.array(z.object({ automation: z.string(), run: z.string() })),
  }),
  z.object({ type: z.literal('deadline'), request: z.string(), createdAt: z.string() }),
  z.object({ type: z.literal('approval'), approval: z.string() }),
]);
export type Appointment = z.output<typeof Appointment>;
export type AppointmentOf<T extends Appointment['type']> = Extract<Appointment, { type: T }>;
