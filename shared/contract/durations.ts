import * as z from 'zod';

export const DURATION = /^(\d{1,8}) ?(second|minute|hour|day|week|month|year)s?$/;

export const Duration = z
  .string()
  .regex(DURATION, 'Use a whole number and a unit from seconds to years, such as "14 days".');
