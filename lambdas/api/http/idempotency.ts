import { singleItem } from '../../../shared/aws/keys.ts';
import { idsIn, outOfSight } from '../../../shared/core/files/out-of-sight.ts';
import type { HttpResponse } from '../../../shared/core/http/raw-response.ts';
import type { RawRequest } from '../../../shared/core/http/route.ts';
import type { Services } from '../../../shared/core/services.ts';
import { type Sight, sightOf, stillSees } from '../../../shared/model/access/sight.ts';
import { type Viewer, viewerOf } from '../../../shared/model/access/viewer.ts';
import type { StoredUser } from '../../../shared/model/config/people.ts';
import type { Operation } from '../../../shared/model/files/record.ts';
import { invalidField, Problem } from '../../../shared/util/errors.ts';
import { derivedId, sha256 } from '../../../shared/util/ids.ts';
import { seal, unseal } from '../../../shared/util/sealing.ts';
import { DAY } from '../../../shared/util/time.ts';

interface Claim {
  fingerprint: string;
  /** Encrypted with the request's own token, since an answer may hold a secret that we must not keep. */
  sealed?: string;
  /** What the user could see when they got the answer. */
  sight?: Sight;
}

const KEPT_MS = 30 * DAY;
const MAX_KEY_LENGTH = 255;

export interface Resendable {
  user: StoredUser;
  key: string;
  path: string;
  raw: RawRequest;
}

/** An answer that shows what the user has lost sight of is not given again. The work is, under today's rights. */
async function maySeeAgain(
  services: Services,
  viewer: Viewer,
  answer: HttpResponse,
  sight: Sight | undefined,
): Promise<boolean> {
  if (sight !== undefined && !stillSees(viewer, sight)) return false;
  return (await outOfSight(services, viewer, idsIn(answer.body))).size === 0;
}

/**
 * Answers a resent request as it was answered before. Where no answer was stored, because the first try
 * died or is still running, the work is done again under the same operation id, and so takes effect once.
 */
export async function once(
  services: Services,
  { user, key, path, raw }: Resendable,
  work: (operation: Operation) => Promise<HttpResponse>,
): Promise<HttpResponse> {
  if (key === '' || key.length > MAX_KEY_LENGTH) {
    throw invalidField('Idempotency-Key', 'invalid_value', `Use 1 to ${MAX_KEY_LENGTH} characters.`);
  }
  // A later user with the same key must not meet an earlier one's operations.
  const sender = user.createdAt === undefined ? user.key : user.id;
  const claimKey = singleItem<Claim>('idempotency', derivedId(sender, key));
  const fingerprint = derivedId(raw.method, path, raw.query.toString(), sha256(raw.bytes));
  const secret = `${raw.headers.authorization}\n${key}`;
  const options = { expiresAt: Date.now() + KEPT_MS };

  const mine = await services.state.putIf(claimKey, { fingerprint }, undefined, options);
  const claim = (mine ?? (await services.state.get(claimKey)))?.value;
  if (claim && claim.fingerprint !== fingerprint) {
    throw invalidField('Idempotency-Key', 'idempotency_key_reused', 'This key was used for another request.');
  }
  // Resent with another of the user's tokens, it cannot be unsealed, and is done again.
  const answered = claim?.sealed && unseal(claim.sealed, secret);
  const earlier: HttpResponse | undefined = answered ? JSON.parse(answered) : undefined;
  const viewer = async (): Promise<Viewer> =>
    viewerOf(await services.config.current(), { type: 'user', key: user.key });
  if (earlier && (await maySeeAgain(services, await viewer(), earlier, claim?.sight)))
    return { ...earlier, headers: { ...earlier.headers, 'idempotent-replayed': 'true' } };

  try {
    const response = await work({ id: derivedId(sender, key, fingerprint), durable: true });
    await services.state.put(
      claimKey,
      { fingerprint, sealed: seal(JSON.stringify(response), secret), sight: sightOf(await viewer()) },
      options,
    );
    return response;
  } catch (error) {
    // A refusal changed nothing, so the key is free for the corrected request.
    if (mine && error instanceof Problem) await services.state.delete(claimKey, mine);
    throw error;
  }
}
