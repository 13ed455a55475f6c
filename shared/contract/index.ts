import { grants, groups, tokens, users } from './access.ts';
import { approvals } from './approvals.ts';
import { archives } from './archives.ts';
import { automations, runs } from './automations.ts';
import { backup } from './backup.ts';
import { bulk } from './bulk.ts';
import { categories, values } from './categories.ts';
import { changes } from './changes.ts';
import { comments } from './comments.ts';
import { config } from './config.ts';
import { extraction } from './extraction.ts';
import { files } from './files.ts';
import { folders } from './folders.ts';
import { inbox } from './inbox.ts';
import { invitations } from './invitations.ts';
import { jobs } from './jobs.ts';
import { links } from './links.ts';
import { notifications } from './notifications.ts';
import { requests } from './requests.ts';
import { review } from './review.ts';
import type { RouteDefinition } from './route.ts';
import { schema } from './schema.ts';
import { search } from './search.ts';
import { secrets } from './secrets.ts';
import { shares } from './shares.ts';
import { sheets } from './sheets.ts';
import { system } from './system.ts';
import { thumbnails } from './thumbnails.ts';
import { trash } from './trash.ts';
import { versions } from './versions.ts';
import { views } from './views.ts';
import { webhooks } from './webhooks.ts';

/** Spelled out, since the inferred type is too long for a declaration file. */
export type Contract = {
  system: typeof system;
  schema: typeof schema;
  files: typeof files;
  categories: typeof categories;
  values: typeof values;
  config: typeof config;
  backup: typeof backup;
  search: typeof search;
  automations: typeof automations;
  runs: typeof runs;
  jobs: typeof jobs;
  users: typeof users;
  groups: typeof groups;
  tokens: typeof tokens;
  grants: typeof grants;
  shares: typeof shares;
  links: typeof links;
  thumbnails: typeof thumbnails;
  archives: typeof archives;
  invitations: typeof invitations;
  folders: typeof folders;
  trash: typeof trash;
  versions: typeof versions;
  views: typeof views;
  changes: typeof changes;
  sheets: typeof sheets;
  bulk: typeof bulk;
  requests: typeof requests;
  approvals: typeof approvals;
  comments: typeof comments;
  notifications: typeof notifications;
  webhooks: typeof webhooks;
  secrets: typeof secrets;
  extraction: typeof extraction;
  review: typeof review;
  inbox: typeof inbox;
};

/** Every route, declared once. Validation, the OpenAPI document and the client all come from here. */
export const contract: Contract = {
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
  thumbnails,
  archives,
  invitations,
  folders,
  trash,
  versions,
  views,
  changes,
  sheets,
  bulk,
  requests,
  approvals,
  comments,
  notifications,
  webhooks,
  secrets,
  extraction,
  review,
  inbox,
};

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
