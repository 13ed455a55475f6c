import type { Environment } from '../../../aws/environment.ts';

/** Set on the extract function of a deployment that names a model. */
export const ASK_VARIABLES = {
  model: 'FIELDSTONE_ASK_MODEL',
  maxPages: 'FIELDSTONE_ASK_MAX_PAGES',
  maxCallsPerMonth: 'FIELDSTONE_ASK_MAX_CALLS',
};

export interface AskSettings {
  model: string;
  maxPages: number;
  maxCallsPerMonth: number;
}

export function askSettingsOf(environment: Environment): AskSettings | undefined {
  const model = environment.optional(ASK_VARIABLES.model);
  const maxPages = Number(environment.optional(ASK_VARIABLES.maxPages) ?? 5);
  const maxCallsPerMonth = Number(environment.optional(ASK_VARIABLES.maxCallsPerMonth) ?? 1000);
  return model === undefined ? undefined : { model, maxPages, maxCallsPerMonth };
}
