/** Everything under this path has a hash in its name. Any other path is a screen, and gets the page. */
export const ASSETS_PATH = '/assets/';

/** What goes to the API: its own routes, and the endpoints of extensions. */
export const API_PATHS = ['/v1/', '/x/'];

export const CACHE_FOREVER = 'public, max-age=31536000, immutable';
export const CACHE_NEVER = 'no-cache';

export interface Origins {
  /** Where signed URLs point. */
  storage: string[];
  /** The identity provider's metadata and token endpoints. */
  signIn: string[];
}

/** Code and styles come from the console's own files alone: nothing inline, and nothing evaluated. */
export function contentSecurityPolicy({ storage, signIn }: Origins): string {
  const sources = {
    'default-src': ["'none'"],
    'script-src': ["'self'"],
    'style-src': ["'self'"],
    'worker-src': ["'self'"],
    'img-src': ["'self'", 'data:', 'blob:', ...storage],
    'media-src': ["'self'", ...storage],
    // A model's loader fetches the parts that lie inside the file by such URLs. They lead to no host.
    'connect-src': ["'self'", 'data:', 'blob:', ...storage, ...signIn],
    'base-uri': ["'none'"],
    'form-action': ["'none'"],
    'frame-ancestors': ["'none'"],
  };
  return Object.entries(sources)
    .map(([directive, allowed]) => `${directive} ${allowed.join(' ')}`)
    .join('; ');
}

export function securityHeaders(origins: Origins): Record<string, string> {
  return {
    'content-security-policy': contentSecurityPolicy(origins),
    'referrer-policy': 'no-referrer',
    'x-content-type-options': 'nosniff',
    'x-frame-options': 'DENY',
  };
}
