import { grants, groups, tokens, users } from './access.ts';
import { automations, runs } from './automations.ts';
import { files } from './files.ts';
import { jobs } from './jobs.ts';
import type { RouteDefinition } from './route.ts';
import { schema } from './schema.ts';
import { search } from './search.ts';
import { system } from './system.ts';

/** Every route, declared once. Validation, the OpenAPI document and the client all come from here. */
export const contract = {
  system,
  schema,
  files,
  search,
  automations,
  runs,
  jobs,
  users,
  groups,
  tokens,
  grants,
};
export type Contract = typeof contract;

export interface NamedRoute {
  group: string;
  name: string;
  route: RouteDefinition;
}

export function allRoutes(): NamedRoute[] {
  return Object.entries<Record<string, RouteDefinition>>(contract).flatMap(([group, routes]) =>
    Object.entries(routes).map(([name, route]) => ({ group, name, route })),
  );
}
