import type { LookupAddress } from 'node:dns';
import { isIP } from 'node:net';
import { messageOf } from '../../../util/errors.ts';
import { quote } from '../../../util/text.ts';
import { failure, PassingFailure } from '../faults.ts';
import { classifyAddress } from './addresses.ts';

export interface Guard {
  allowedHosts: string[];
  resolve(name: string): Promise<LookupAddress[]>;
}

export function readUrl(text: string, base?: URL): URL {
  const url = URL.parse(text, base?.href);
  if (url?.protocol !== 'https:' && url?.protocol !== 'http:')
    throw failure('invalid_url', `${quote(text)} is not an http or https URL.`);
  return url;
}

/** An entry is a host, `*.` and a domain, or either with a port. */
export function isAllowed(url: URL, allowedHosts: string[]): boolean {
  const port = url.port || (url.protocol === 'https:' ? '443' : '80');
  return allowedHosts.some((entry) => {
    const [, host = '', allowedPort = port] = /^(.*?)(?::(\d+))?$/.exec(entry.toLowerCase()) ?? [];
    const fits = host.startsWith('*.') ? url.hostname.endsWith(host.slice(1)) : url.hostname === host;
    return fits && allowedPort === port;
  });
}

export function describeForbiddenHost({ host }: URL): string {
  return `The host ${host} is not in the setting allowedHosts. An admin can add it there, under Settings.`;
}

export function requireAllowed(url: URL, allowedHosts: string[]): void {
  if (!isAllowed(url, allowedHosts)) throw failure('host_not_allowed', describeForbiddenHost(url));
}

/**
 * The addresses that a request to this URL may connect to. It must use these and not ask again, or the
 * name could lead elsewhere by then. A private address is reached only if an admin listed that very address.
 */
export async function approve(url: URL, { allowedHosts, resolve }: Guard): Promise<LookupAddress[]> {
  requireAllowed(url, allowedHosts);
  const host = url.hostname.replace(/^\[|\]$/g, '');
  const family = isIP(host);
  if (family !== 0) {
    const exact = allowedHosts.filter((entry) => !entry.startsWith('*'));
    requireAllowed(url, exact);
    if (classifyAddress(host) === 'link-local')
      throw failure('address_refused', `${host} is a link-local address.`);
    return [{ address: host, family }];
  }

  const addresses = await resolve(host).catch((error) => {
    throw new PassingFailure(`The name ${host} was not found: ${messageOf(error)}.`);
  });
  const kind = addresses.map(({ address }) => classifyAddress(address)).find((found) => found !== 'public');
  const advice =
    kind === 'link-local'
      ? ''
      : ' To reach it, list the address itself in allowedHosts and use it in the URL.';
  if (kind) throw failure('address_refused', `The name ${host} resolves to a ${kind} address.${advice}`);
  return addresses;
}
