import { grants, groups, tokens, users } from './access.ts';
import { automations, runs } from './automations.ts';
import { backup } from './backup.ts';
import { bulk } from './bulk.ts';
import { categories, values } from './categories.ts';
import { changes } from './changes.ts';
import { config } from './config.ts';
import { extraction } from './extraction.ts';
import { files } from './files.ts';
import { folders } from './folders.ts';
import { inbox } from './inbox.ts';
import { jobs } from './jobs.ts';
import { links } from './links.ts';
import { requests } from './requests.ts';
import type { RouteDefinition } from './route.ts';
import { schema } from './schema.ts';
import { search } from './search.ts';
import { secrets } from './secrets.ts';
import { shares } from './shares.ts';
import { sheets } from './sheets.ts';
import { system } from './system.ts';
import { views } from './views.ts';
import { webhooks } from './webhooks.ts';

/** Every route, declared once. Validation, the OpenAPI document and the client all come from here. */
export const contract = {
  system,
  schema,
  files,
  categories,
  values,
  config,
  backup,
  search,
  automations,
  runs,
  jobs,
  users,
  groups,
  tokens,
  grants,
  shares,
  links,
  folders,
  views,
  changes,
  sheets,
  bulk,
  requests,
  webhooks,
  secrets,
  extraction,
  inbox,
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
