import { Logger } from '@aws-lambda-powertools/logger';
import { Blobs } from './blobs.ts';
import type { Clients, Transport } from './clients.ts';
import { createClients } from './clients.ts';
import { DataBucket } from './data-bucket.ts';
import type { Environment } from './environment.ts';
import { Functions } from './invoke.ts';
import { Queues } from './queues.ts';
import { StateTable } from './state-table.ts';
import type { Callee } from './topology/capacity.ts';
import type { FunctionName } from './topology/grants.ts';

/** The clients and stores of one function instance. */
export interface AwsServices {
  environment: Environment;
  clients: Clients;
  log: Logger;
  data: DataBucket;
  blobs: Blobs;
  state: StateTable;
  queues: Queues;
  functions: Functions;
}

export function createAwsServices(
  environment: Environment,
  callee: (name: FunctionName) => Callee,
  transport?: Transport,
): AwsServices {
  const clients = createClients(environment, transport);
  const logLevel = environment.optional('POWERTOOLS_LOG_LEVEL') as 'INFO' | undefined;
  const data = new DataBucket(clients, environment.nameOf({ type: 'bucket', name: 'data' }));
  const blobs = new Blobs(data);
  return {
    environment,
    clients,
    log: new Logger({ serviceName: environment.functionName, logLevel }),
    data,
    blobs,
    state: new StateTable(clients, environment.nameOf({ type: 'table', name: 'state' }), blobs),
    queues: new Queues(clients, environment),
    functions: new Functions(clients, environment, callee),
  };
}
