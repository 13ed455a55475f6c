import { createHmac, randomBytes, scrypt, timingSafeEqual } from 'node:crypto';
import { singleItem } from '../../aws/keys.ts';
import type { Services } from '../../core/services.ts';
import { Problem } from '../../util/errors.ts';
import { HOUR, MINUTE } from '../../util/time.ts';

export interface PasswordHash {
  salt: string;
  hash: string;
}

export const MAX_ATTEMPTS = 10;
const WINDOW_MS = 15 * MINUTE;

/** Phones and desktops may compose the same letters differently. */
function derive(password: string, salt: string): Promise<string> {
  return new Promise((resolve, reject) => {
    scrypt(password.normalize('NFKC'), salt, 32, (error, key) =>
      error ? reject(error) : resolve(key.toString('base64url')),
    );
  });
}

function isSame(left: string, right: string): boolean {
  const [first, second] = [Buffer.from(left), Buffer.from(right)];
  return first.length === second.length && timingSafeEqual(first, second);
}

export async function hashPassword(password: string): Promise<PasswordHash> {
  const salt = randomBytes(16).toString('base64url');
  return { salt, hash: await derive(password, salt) };
}

/** An attempt is counted before it is checked, so that many at once get no further than many in a row. */
export async function checkPassword(
  services: Services,
  link: string,
  stored: PasswordHash,
  password: string,
): Promise<void> {
  const key = singleItem<number[]>('link-attempts', link);
  const now = Date.now();
  const options = { expiresAt: now + WINDOW_MS };
  const count = (earlier: number[] = []): number[] => {
    const recent = earlier.filter((at) => at > now - WINDOW_MS);
    if (recent.length < MAX_ATTEMPTS) return [...recent, now];
    throw new Problem(429, 'too_many_attempts', 'Too many wrong passwords. Try again in 15 minutes.');
  };
  await services.state.update(key, count, options);
  if (!isSame(await derive(password, stored.salt), stored.hash))
    throw new Problem(401, 'wrong_password', 'The password is wrong.');
  const giveBack = (attempts: number[] = []): number[] =>
    attempts.filter((_at, index) => index !== attempts.indexOf(now));
  await services.state.update(key, giveBack, options);
}

function signed({ hash }: PasswordHash, until: number): string {
  return `${until}.${createHmac('sha256', hash).update(String(until)).digest('base64url')}`;
}

/** Stands in for the password for an hour, while someone browses a folder. */
export function passFor(stored: PasswordHash): string {
  return signed(stored, Date.now() + HOUR);
}

export function isValidPass(stored: PasswordHash, pass: string): boolean {
  const until = Number.parseInt(pass, 10);
  return until > Date.now() && isSame(pass, signed(stored, until));
}
