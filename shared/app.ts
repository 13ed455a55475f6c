import type { Transport } from './aws/clients.ts';
import type { Variables } from './aws/environment.ts';
import { Environment, URL_VARIABLE } from './aws/environment.ts';
import { createAwsServices } from './aws/services.ts';
import { CONCURRENCY_VARIABLE, calleeOf } from './aws/topology/capacity.ts';
import type { FunctionName, Resource } from './aws/topology/grants.ts';
import { hasVariable, variableFor } from './aws/topology/grants.ts';
import { combineParts } from './aws/topology/topology.ts';
import type { Feature } from './core/feature.ts';
import type { Services } from './core/services.ts';
import { Bus } from './core/storage/bus.ts';
import { ConfigStore } from './core/storage/config-store.ts';
import { FileTable } from './core/storage/file-table.ts';
import { coreTopology } from './core/topology.ts';
import { archives } from './features/archives/index.ts';
import { automations } from './features/automations/index.ts';
import { backup } from './features/backup/index.ts';
import { bulk } from './features/bulk/index.ts';
import { comments } from './features/comments/index.ts';
import { configAsCode } from './features/config-as-code/index.ts';
import { extensions } from './features/extensions/index.ts';
import { extraction } from './features/extraction/index.ts';
import { files } from './features/files/index.ts';
import { ingest } from './features/ingest/index.ts';
import { invitations } from './features/invitations/index.ts';
import { links } from './features/links/index.ts';
import { mail } from './features/mail/index.ts';
import { notifications } from './features/notifications/index.ts';
import { objects } from './features/objects/index.ts';
import { operations } from './features/operations/index.ts';
import { people } from './features/people/index.ts';
import { schema } from './features/schema/index.ts';
import { search } from './features/search/index.ts';
import { settings } from './features/settings/index.ts';
import { shares } from './features/shares/index.ts';
import { sheets } from './features/sheets/index.ts';
import { thumbnails } from './features/thumbnails/index.ts';
import { transfers } from './features/transfers/index.ts';
import { trash } from './features/trash/index.ts';
import { uploads } from './features/uploads/index.ts';
import { versions } from './features/versions/index.ts';

/** Every feature. Each may import only those below it in this list, and hooks run from the top down. */
export const features: Feature[] = [
  operations,
  backup,
  invitations,
  configAsCode,
  mail,
  notifications,
  comments,
  automations,
  extraction,
  extensions,
  schema,
  sheets,
  bulk,
  links,
  thumbnails,
  archives,
  files,
  search,
  people,
  trash,
  versions,
  uploads,
  transfers,
  shares,
  ingest,
  objects,
  settings,
];

const topology = combineParts([
  coreTopology,
  ...features.toReversed().flatMap((feature) => feature.topology ?? []),
]);

export const {
  functionNames,
  functionNamed,
  grantsOf,
  queueNames,
  visibilitySeconds,
  rules,
  buckets,
  received,
} = topology;

function namedResources(name: FunctionName): Resource[] {
  return grantsOf(name)
    .map(({ resource }) => resource)
    .filter(hasVariable);
}

/** The variables of a function, as the construct and the local cloud both set them. */
export function variablesFor(
  name: FunctionName,
  deployment: { url: string; nameOf(resource: Resource): string },
): Record<string, string> {
  const resources = namedResources(name).map((resource) => [
    variableFor(resource),
    deployment.nameOf(resource),
  ]);
  return { [URL_VARIABLE]: deployment.url, ...Object.fromEntries(resources) };
}

export function createServices(name: FunctionName, variables: Variables, transport?: Transport): Services {
  const environment = new Environment(name, variables);
  // A variable that is missing fails at start, not at first use.
  for (const resource of namedResources(name)) environment.nameOf(resource);

  const concurrency = environment.number(CONCURRENCY_VARIABLE);
  const aws = createAwsServices(
    environment,
    (callee) => calleeOf(functionNamed(callee), concurrency),
    transport,
  );
  const bus = new Bus(aws.clients, environment, aws.blobs);
  return {
    ...aws,
    bus,
    files: new FileTable(aws.clients, environment, aws.blobs),
    config: new ConfigStore(aws.state, aws.blobs, bus, aws.log),
    topology,
    hooks: features,
  };
}
