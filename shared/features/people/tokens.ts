import { randomBytes, timingSafeEqual } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { partition } from '../../aws/keys.ts';
import type { Token, TokenRequest } from '../../contract/access.ts';
import type { Services } from '../../core/services.ts';
import { CACHE_MS } from '../../core/storage/config-store.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import { users } from '../../model/config/people.ts';
import { memoize } from '../../util/concurrency.ts';
import { forbidden, invalidField, notFound } from '../../util/errors.ts';
import { randomId, sha256 } from '../../util/ids.ts';
import { decodeCursor, type Page, type PageRequest, TextCursor, toPage } from '../../util/pages.ts';
import { quote } from '../../util/text.ts';
import { nowIso } from '../../util/time.ts';

interface StoredToken extends Token {
  userId: string;
  /** The secret is random and long, so a fast hash is enough. */
  hash: string;
}

const storedTokens = partition<StoredToken>('tokens');

const TOKEN_PREFIX = 'fs_';
const TOKEN = new RegExp(`^${TOKEN_PREFIX}([0-9a-f]{24})_[0-9a-f]{64}$`);

const cacheOf = memoize(
  (_services: Services) => new LRUCache<string, StoredToken>({ max: 1000, ttl: CACHE_MS }),
);

function withoutSecret({ id, user, name, createdAt, expiresAt, readOnly }: StoredToken): Token {
  return { id, user, name, createdAt, expiresAt, readOnly };
}

/** `endsBy` is the end of the token that asks for this one. */
export async function createToken(
  services: Services,
  viewer: Viewer,
  request: TokenRequest,
  { id = randomId(), endsBy }: { id?: string; endsBy?: string } = {},
): Promise<Token & { token: string }> {
  if (!viewer.admin && viewer.user !== request.user) throw forbidden('Only admins make tokens for others.');
  const user = viewer.config.find(users, request.user);
  if (!user) throw invalidField('user', 'unknown_user', `There is no user ${quote(request.user)}.`);
  const ends = [request.expiresAt, endsBy].flatMap((end) => (end === undefined ? [] : [Date.parse(end)]));
  const expiry = ends.length > 0 ? new Date(Math.min(...ends)) : undefined;
  if (expiry && expiry.getTime() <= Date.now()) {
    throw invalidField('expiresAt', 'out_of_range', 'Use a time in the future.');
  }

  const token = `${TOKEN_PREFIX}${id}_${randomBytes(32).toString('hex')}`;
  const stored: StoredToken = {
    id,
    user: user.key,
    userId: user.id,
    name: request.name,
    createdAt: nowIso(),
    expiresAt: expiry?.toISOString() ?? null,
    readOnly: request.readOnly,
    hash: sha256(token),
  };
  await services.state.put(storedTokens.key(id), stored, { expiresAt: expiry?.getTime() });
  return { ...withoutSecret(stored), token };
}

/** What is known of a token, if it is valid. */
export async function findToken(services: Services, token: string): Promise<Token | undefined> {
  const id = TOKEN.exec(token)?.[1];
  const stored = id === undefined ? undefined : await readCached(services, id);
  if (!stored || !timingSafeEqual(Buffer.from(stored.hash), Buffer.from(sha256(token)))) return undefined;
  if (stored.expiresAt !== null && Date.parse(stored.expiresAt) <= Date.now()) return undefined;

  const user =
    (await services.config.current()).find(users, stored.user) ??
    (await services.config.latest()).find(users, stored.user);
  return user?.id === stored.userId ? withoutSecret(stored) : undefined;
}

async function readCached(services: Services, id: string): Promise<StoredToken | undefined> {
  const cached = cacheOf(services).get(id);
  if (cached) return cached;
  // Its age counts from before the read, or a slow read would keep a revoked token alive.
  const start = performance.now();
  const stored = (await services.state.get(storedTokens.key(id)))?.value;
  if (stored) cacheOf(services).set(id, stored, { start });
  return stored;
}

function isVisible(viewer: Viewer, token: StoredToken): boolean {
  const alive = viewer.config.find(users, token.user)?.id === token.userId;
  return alive && (viewer.admin || token.user === viewer.user);
}

export async function listTokens(
  services: Services,
  viewer: Viewer,
  page: PageRequest,
): Promise<Page<Token>> {
  const stored = await services.state.query(storedTokens, { after: decodeCursor(page.cursor, TextCursor) });
  const visible = stored.map(({ value }) => value).filter((token) => isVisible(viewer, token));
  return toPage(visible.map(withoutSecret), page.limit, ({ id }) => id);
}

export async function revokeToken(services: Services, viewer: Viewer, id: string): Promise<void> {
  const stored = await services.state.get(storedTokens.key(id));
  if (!stored || !isVisible(viewer, stored.value)) throw notFound('such token');
  await services.state.delete(stored.key);
  cacheOf(services).delete(id);
}
