import { createClient, FieldstoneError } from '../shared/contract/client.ts';
import { type Cloud, type CloudOptions, startCloud } from './cloud/cloud.ts';
import { Keyring, OWNER } from './cloud/credentials.ts';
import { type Listener, listen } from './cloud/http.ts';
import { localName, REGION } from './cloud/names.ts';
import { CannotStart, type Connection, DataFolder } from './data-folder.ts';

export interface RunnerOptions
  extends Pick<CloudOptions, 'host' | 'intercept' | 'variables' | 'report' | 'extensions'> {
  port: number;
  data: string;
}

export interface Runner {
  connection: Connection;
  folder: string;
  cloud: Cloud;
  stop(): Promise<void>;
}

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
  if (folder.adminToken && (await isAdminToken(url, folder.adminToken))) return folder.adminToken;
  const { token } = JSON.parse(await cloud.runtime.invoke('token', '{}'));
  folder.keepAdminToken(token);
  if (!(await isAdminToken(url, token)))
    throw new Error('The API does not accept the token that was just minted.');
  return token;
}

/** Starts Fieldstone on a data folder, and answers once requests are served. */
export async function startRunner({ port, data, ...options }: RunnerOptions): Promise<Runner> {
  const folder = new DataFolder(data);
  const { api, aws } = await listenOnBoth(port).catch((error) => {
    folder.close();
    throw error;
  });
  const keyring = new Keyring(folder.secret);
  const cloud = await startCloud({
    ...options,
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
  folder.writeConnection(connection);
  const stop = async (): Promise<void> => {
    await cloud.stop();
    folder.close();
  };
  return { connection, folder: folder.path, cloud, stop };
}
