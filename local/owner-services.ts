import { createServices, variablesFor } from '../shared/app.ts';
import type { FunctionName } from '../shared/aws/topology/grants.ts';
import type { Services } from '../shared/core/services.ts';
import { nameIn } from './cloud/names.ts';
import type { Connection } from './data-folder.ts';

/** A function's services on a running local cloud, with the owner's credentials in place of its role. */
export function ownerServices(
  name: FunctionName,
  { url, s3 }: Connection,
  variables: Record<string, string> = {},
): Services {
  return createServices(name, {
    ...variablesFor(name, { url, nameOf: (resource) => nameIn(s3.endpoint, resource) }),
    AWS_REGION: s3.region,
    AWS_ENDPOINT_URL: s3.endpoint,
    AWS_ACCESS_KEY_ID: s3.accessKeyId,
    AWS_SECRET_ACCESS_KEY: s3.secretAccessKey,
    ...variables,
  });
}
