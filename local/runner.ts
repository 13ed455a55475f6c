import { createClient, FieldstoneError } from '../shared/contract/sdk.ts';
import { type ClickHouseOptions, clickHouseParameters, clickHouseVariables } from './clickhouse.ts';
import { CannotStart } from './cloud/cannot-start.ts';
import { type Cloud, type CloudOptions, startCloud } from './cloud/cloud.ts';
import { Keyring, OWNER } from './cloud/credentials.ts';
import { type Listener, listen } from './cloud/http.ts';
import { localName, REGION } from './cloud/names.ts';
import { type Connection, DataFolder } from './data-folder.ts';
import { continueSample } from './sample/index.ts';

export interface RunnerOptions
  extends Pick<CloudOptions, 'host' | 'intercept' | 'manners' | 'variables' | 'report' | 'extensions'> {
  port: number;
  data: string;
  /** Gives a new data folder the sample workspace. */
  sample?: boolean;
  /** Search moves there, and without this back to DuckDB. */
  clickHouse?: ClickHouseOptions;
}

export interface Runner {
  connection: Connection;
  folder: string;
  /** The tokens of the sample's users, by key. */
  sampleTokens: Record<string, string>;
  cloud: Cloud;
  stop(): Promise<void>;
}

/** Any number above 0 makes the client wait for room. */
const THROTTLED_RETRIES = 1;

function isTaken(error: unknown): boolean {
  return (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
}

/** The AWS endpoint takes the next port if it is free, so that S3 tools keep their settings between starts. */
async function listenOnBoth(port: number): Promise<{ api: Listener; aws: Listener }> {
  const api = await listen(port).catch((error) => {
    throw isTaken(error) ? new CannotStart(`Port ${port} is in use. Choose another with --port.`) : error;
  });
  const aws = await listen(port === 0 || port === 65_535 ? 0 : port + 1).catch(() => listen(0));
  return { api, aws };
}

async function isAdminToken(url: string, token: string): Promise<boolean> {
  try {
    return (await createClient({ url, token }).users.me()).admin;
  } catch (error) {
    if (error instanceof FieldstoneError && error.status === 401) return false;
    throw error;
  }
}

/** The token of the last start if it still works, or else a new one, minted as on AWS. */
async function adminToken(folder: DataFolder, cloud: Cloud, url: string): Promise<string> {
  const kept = folder.kept.adminToken;
  if (kept && (await isAdminToken(url, kept))) return kept;
  const { token } = JSON.parse(await cloud.runtime.invoke('token', '{}'));
  folder.keep({ adminToken: token });
  if (!(await isAdminToken(url, token)))
    throw new Error('The API does not accept the token that was just minted.');
  return token;
}

/** Starts Fieldstone on a data folder, and answers once requests are served. */
export async function startRunner({
  port,
  data,
  sample,
  clickHouse,
  ...options
}: RunnerOptions): Promise<Runner> {
  const folder = new DataFolder(data);
  if (sample && !folder.kept.adminToken) folder.keep({ sample: {} });
  const { api, aws } = await listenOnBoth(port).catch((error) => {
    folder.close();
    throw error;
  });
  const keyring = new Keyring(folder.kept.secret);
  const cloud = await startCloud({
    ...options,
    variables: { ...options.variables, ...clickHouseVariables(clickHouse) },
    parameters: clickHouseParameters(clickHouse),
    folder: folder.path,
    sqlite: folder.sqlite,
    keyring,
    api,
    aws,
    smtpPort: port === 0 || port > 65_533 ? 0 : port + 2,
  });

  const bucket = localName({ type: 'bucket', name: 'files' });
  const connection: Connection = {
    url: api.url,
    token: await adminToken(folder, cloud, api.url),
    pid: process.pid,
    s3: { endpoint: aws.url, region: REGION, bucket, prefix: '', ...keyring.credentialsOf(OWNER) },
    smtp: { host: cloud.smtp.host, port: cloud.smtp.port },
  };
  const stopping = new AbortController();
  await continueSample(folder, connection, stopping.signal, options.manners ? THROTTLED_RETRIES : 0);
  folder.writeConnection(connection);
  const stop = async (): Promise<void> => {
    stopping.abort();
    await cloud.stop();
    folder.close();
  };
  return { connection, folder: folder.path, sampleTokens: folder.kept.sample?.tokens ?? {}, cloud, stop };
}
