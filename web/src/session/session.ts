const STORED = 'fieldstone.session';
const LOOPBACK = ['127.0.0.1', 'localhost', '[::1]'];

/** A sign-in by API token. `personas` are the sample workspace's users, by key, with their tokens. */
interface TokenSession {
  token: string;
  personas?: Record<string, string>;
}

function stored(): TokenSession | undefined {
  return JSON.parse(sessionStorage.getItem(STORED) ?? localStorage.getItem(STORED) ?? 'null') ?? undefined;
}

/**
 * Signs in with the link that `npm start` printed, and takes it out of the address.
 * Anywhere but on loopback, such a link could sign its reader in as someone else, so it is ignored.
 */
export function takeLink(): boolean {
  const link = new URLSearchParams(location.hash.slice(1));
  const token = link.get('token');
  if (!token) return false;
  history.replaceState(null, '', location.pathname + location.search);
  if (!LOOPBACK.includes(location.hostname)) return false;

  const others = (link.get('as') ?? '').split(',').filter(Boolean);
  const personas = { admin: token, ...Object.fromEntries(others.map((pair) => pair.split(':'))) };
  sessionStorage.removeItem(STORED);
  localStorage.setItem(STORED, JSON.stringify({ token, personas: others.length > 0 ? personas : undefined }));
  return true;
}

/** Acts with this token in this tab. The page loads anew, so that nothing of the last user stays. */
export function signInWith(token: string, address = location.href): void {
  sessionStorage.setItem(STORED, JSON.stringify({ ...stored(), token }));
  history.replaceState(null, '', address);
  location.reload();
}

export function personas(): Record<string, string> {
  return stored()?.personas ?? {};
}

export async function currentToken(): Promise<string | undefined> {
  return stored()?.token ?? (await (await import('./oidc.ts')).idToken());
}

export async function signOut(): Promise<void> {
  const hadToken = stored() !== undefined;
  forgetToken();
  if (hadToken) location.assign('/');
  else await (await import('./oidc.ts')).endSession();
}

export function forgetToken(): void {
  sessionStorage.removeItem(STORED);
  localStorage.removeItem(STORED);
}
