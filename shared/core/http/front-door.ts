import type { Environment } from '../../aws/environment.ts';
import { Problem } from '../../util/errors.ts';
import { sha256 } from '../../util/ids.ts';

/** Set where a firewall stands in front of the API. CloudFront sends the same value in the header. */
export const ORIGIN_SECRET_VARIABLE = 'FIELDSTONE_ORIGIN_SECRET';
export const ORIGIN_SECRET_HEADER = 'x-fieldstone-origin';

/** Refuses a request that went around the firewall, and takes the secret out of the others' headers. */
export function requireFrontDoor(
  environment: Environment,
  headers: Record<string, string | undefined>,
): void {
  const secret = environment.optional(ORIGIN_SECRET_VARIABLE);
  if (secret === undefined) return;
  // The time that it takes to compare hashes tells nothing about the secret.
  if (sha256(headers[ORIGIN_SECRET_HEADER] ?? '') !== sha256(secret))
    throw new Problem(403, 'wrong_address', `Send requests to ${environment.url}.`);
  delete headers[ORIGIN_SECRET_HEADER];
}
