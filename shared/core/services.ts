import { Logger } from '@aws-lambda-powertools/logger';
import { Blobs } from '../aws/blobs.ts';
import { type Clients, createClients, type Transport } from '../aws/clients.ts';
import { DataBucket } from '../aws/data-bucket.ts';
import { Environment, type Variables } from '../aws/environment.ts';
import { Functions } from '../aws/invoke.ts';
import { Queues } from '../aws/queues.ts';
import { StateTable } from '../aws/state-table.ts';
import type { FunctionName } from '../aws/topology/grants.ts';
import { Bus } from './storage/bus.ts';
import { ConfigStore, type Configuration } from './storage/config-store.ts';
import { FileTable } from './storage/file-table.ts';

/** What a function works with. One is made per function instance, and holds nothing about a request. */
export interface Services {
  environment: Environment;
  clients: Clients;
  log: Logger;
  data: DataBucket;
  blobs: Blobs;
  state: StateTable;
  files: FileTable;
  queues: Queues;
  bus: Bus;
  functions: Functions;
  config: Configuration;
}

export function createServices(name: FunctionName, variables: Variables, transport?: Transport): Services {
  const environment = new Environment(name, variables);
  const clients = createClients(environment, transport);
  const logLevel = environment.optional('POWERTOOLS_LOG_LEVEL') as 'INFO' | undefined;
  const log = new Logger({ serviceName: name, logLevel });
  const data = new DataBucket(clients, environment.nameOf({ type: 'bucket', name: 'data' }));
  const blobs = new Blobs(data);
  const state = new StateTable(clients, environment.nameOf({ type: 'table', name: 'state' }), blobs);
  const bus = new Bus(clients, environment, blobs);
  return {
    environment,
    clients,
    log,
    data,
    blobs,
    state,
    bus,
    files: new FileTable(clients, environment, blobs),
    queues: new Queues(clients, environment),
    functions: new Functions(clients, environment),
    config: new ConfigStore(state, blobs, bus, log),
  };
}
