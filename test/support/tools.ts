import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';

/** The path of a program, or nothing, with a line that says which tests are skipped for lack of it. */
export function findTool(name) {
  const path = ['/usr/bin', ...process.env.PATH.split(delimiter)]
    .map((folder) => join(folder, name))
    .find(existsSync);
  if (!path) console.warn(`${name} is not installed, so the tests that use it are skipped.`);
  return path;
}

/** Runs `aws` or `rclone` against the local bucket, blind to the user's own settings. rclone's remote is `local:`. */
export async function runS3Tool({ connection: { s3 }, folder }, tool, ...args) {
  const env = {
    PATH: process.env.PATH,
    HOME: folder,
    LANG: 'C.UTF-8',
    AWS_ACCESS_KEY_ID: s3.accessKeyId,
    AWS_SECRET_ACCESS_KEY: s3.secretAccessKey,
    AWS_DEFAULT_REGION: s3.region,
    AWS_EC2_METADATA_DISABLED: 'true',
    RCLONE_CONFIG_LOCAL_TYPE: 's3',
    RCLONE_CONFIG_LOCAL_PROVIDER: 'Other',
    RCLONE_CONFIG_LOCAL_ENV_AUTH: 'true',
    RCLONE_CONFIG_LOCAL_ENDPOINT: s3.endpoint,
  };
  const options = tool.endsWith('aws')
    ? ['--endpoint-url', s3.endpoint]
    : ['--retries', '1', '--low-level-retries', '1'];
  return (await promisify(execFile)(tool, [...options, ...args], { env })).stdout;
}
