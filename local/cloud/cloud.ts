import { setMaxListeners } from 'node:events';
import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { functionNamed, variablesFor } from '../../shared/app.ts';
import { CONCURRENCY_VARIABLE, WORKERS_VARIABLE } from '../../shared/aws/topology/capacity.ts';
import type { FunctionName } from '../../shared/aws/topology/grants.ts';
import type { QueueName } from '../../shared/aws/topology/resources.ts';
import { EXTENSIONS_VARIABLE } from '../../shared/features/extensions/load.ts';
import { extensible } from '../../shared/features/extensions/topology.ts';
import { HOUR, SECOND } from '../../shared/util/time.ts';
import { bedrockService } from './bedrock.ts';
import { cognitoService } from './cognito.ts';
import { localOrigins, withConsole } from './console.ts';
import type { Keyring } from './credentials.ts';
import { lineFor } from './direct.ts';
import { Dynalite } from './dynalite.ts';
import { dynamoDbService, removeExpiredItems } from './dynamodb.ts';
import { awsEndpoint } from './endpoint.ts';
import { Buses, eventBridgeService } from './eventbridge.ts';
import { compiledExtensions, compileExtensions } from './extensions.ts';
import { httpApi } from './gateway.ts';
import type { Listener } from './http.ts';
import { Instances, type StartInstance } from './instances.ts';
import { type FunctionHost, type FunctionVariables, inProcess, lambdaService, Runtime } from './lambda.ts';
import { type Manners, slowed } from './manners.ts';
import { localName, nameIn, REGION } from './names.ts';
import type { Interceptor } from './protocol.ts';
import { MessageStore } from './queues.ts';
import { applyLifecycle } from './s3/lifecycle.ts';
import { s3Service } from './s3/service.ts';
import { ObjectStore } from './s3/store.ts';
import { sesService } from './ses.ts';
import { listenForMail, type SmtpListener } from './smtp.ts';
import type { Sqlite } from './sqlite.ts';
import { sqsService } from './sqs.ts';
import { ssmService } from './ssm.ts';
import { Stream } from './stream.ts';
import { textractService } from './textract.ts';
import { localWorkers, runTriggers } from './triggers.ts';

export interface CloudOptions {
  folder: string;
  sqlite: Sqlite;
  keyring: Keyring;
  api: Listener;
  aws: Listener;
  /** The default is any free port. */
  smtpPort?: number;
  host?: FunctionHost;
  intercept?: Interceptor;
  /** Makes it behave like AWS where one warm process would not. */
  manners?: Manners;
  /** Modules whose default exports are extensions. */
  extensions?: string[];
  /** Further variables for every function. */
  variables?: Record<string, string>;
  /** SecureStrings that are in Parameter Store from the start, by name. */
  parameters?: Record<string, string>;
  /** Hears of invocations that fail. The default prints them. */
  report?(name: string, error: unknown): void;
}

export interface Cloud {
  runtime: Runtime;
  messages: MessageStore;
  stream: Stream;
  smtp: SmtpListener;
  /** Does what TTL and lifecycle rules do. It happens by itself every few hours. */
  expire(): Promise<void>;
  stop(): Promise<void>;
}

const EXPIRE_EVERY_MS = 6 * HOUR;

/** Work that takes longer to stop is picked up at the next start. */
const STOP_PATIENCE_MS = 3 * SECOND;

function variablesOf(
  { api, aws, keyring, folder, variables, extensions, manners }: CloudOptions,
  name: FunctionName,
): FunctionVariables {
  const { accessKeyId, secretAccessKey } = keyring.credentialsOf(name);
  return {
    configured: {
      ...variablesFor(name, { url: api.url, nameOf: (resource) => nameIn(aws.url, resource) }),
      ...(manners && { [CONCURRENCY_VARIABLE]: String(manners.concurrency) }),
      [WORKERS_VARIABLE]: String(localWorkers(name, manners)),
    },
    runtime: {
      AWS_REGION: REGION,
      AWS_ENDPOINT_URL: aws.url,
      AWS_ACCESS_KEY_ID: accessKeyId,
      AWS_SECRET_ACCESS_KEY: secretAccessKey,
      AWS_EC2_METADATA_DISABLED: 'true',
      AWS_LAMBDA_FUNCTION_NAME: localName({ type: 'function', name }),
      AWS_LAMBDA_FUNCTION_MEMORY_SIZE: String(functionNamed(name).memoryMb),
      POWERTOOLS_LOG_LEVEL: 'WARN',
      TMPDIR: join(folder, 'tmp'),
      ...(extensions?.length &&
        extensible.includes(name) && { [EXTENSIONS_VARIABLE]: compiledExtensions(folder) }),
      ...variables,
    },
  };
}

function printFailure(name: string, error: unknown): void {
  console.error(`The local cloud saw ${name} fail:`, error);
}

/** Builds the topology from local stand-ins for the AWS services, and sets it going. */
export async function startCloud(options: CloudOptions): Promise<Cloud> {
  const { folder, sqlite, keyring, api, aws, host = inProcess, manners } = options;
  const intercept = manners ? slowed(manners, options.intercept) : options.intercept;
  rmSync(join(folder, 'tmp'), { recursive: true, force: true });
  mkdirSync(join(folder, 'tmp'));

  if (options.extensions?.length) await compileExtensions(options.extensions, folder);

  const stream = new Stream(sqlite, manners?.shards ?? 1);
  const engine = new Dynalite(sqlite, stream);
  const messages = new MessageStore(sqlite);
  if (!manners) messages.recoverInFlight();
  const buses = new Buses(messages, [localName({ type: 'bucket', name: 'files' })], manners);
  const objects = new ObjectStore(sqlite, buses, folder);
  const startInstance: StartInstance = (name, ended) =>
    host(name, variablesOf(options, name), lineFor(name, endpoint, ended));
  const runtime = new Runtime(new Instances(startInstance, manners));

  const stopping = new AbortController();
  const { signal } = stopping;
  setMaxListeners(0, signal);
  const report = (name: string, error: unknown): void => {
    if (!signal.aborted) (options.report ?? printFailure)(name, error);
  };
  const services = {
    dynamodb: dynamoDbService(engine),
    sqs: sqsService(messages),
    events: eventBridgeService(sqlite, buses),
    lambda: lambdaService(runtime),
    textract: textractService(),
    bedrock: bedrockService(),
    'cognito-idp': cognitoService(),
    ses: sesService(join(folder, 'sent-mail')),
    ssm: ssmService(sqlite, keyring.secretFor('parameters'), options.parameters),
  };
  const endpoint = { keyring, s3: s3Service(objects), services, intercept };
  aws.server.on('request', awsEndpoint(endpoint));
  api.server.on(
    'request',
    withConsole(
      httpApi(runtime, (error) => report('api', error)),
      localOrigins(aws.url, options.variables),
    ),
  );

  const store = async (key: string, body: string | Buffer): Promise<void> => {
    const content = await objects.contents.write(Readable.from([Buffer.from(body)]));
    objects.commit(
      { bucket: localName({ type: 'bucket', name: 'data' }), key },
      content,
      { headers: {}, tags: {} },
      'PutObject',
    );
  };
  const notify = (name: QueueName, body: string): unknown =>
    messages.send(localName({ type: 'queue', name }), body);
  const smtp = await listenForMail(options.smtpPort ?? 0, { store, notify });
  const triggers = runTriggers({ runtime, messages, stream, manners, park: store, report, signal });
  const expire = async (): Promise<void> => {
    applyLifecycle(objects, Date.now());
    await removeExpiredItems(engine, signal);
  };
  const expiry = setInterval(() => expire().catch((error) => report('expiry', error)), EXPIRE_EVERY_MS);

  const stop = async (): Promise<void> => {
    clearInterval(expiry);
    await Promise.all([api.close(), smtp.close()]);
    await Promise.race([runtime.drain(), sleep(STOP_PATIENCE_MS / 3, undefined, { ref: false })]);
    stopping.abort();
    await Promise.race([
      triggers.then(() => runtime.drain()),
      sleep(STOP_PATIENCE_MS, undefined, { ref: false }),
    ]);
    await aws.close();
  };
  return { runtime, messages, stream, smtp, expire, stop };
}
