import { expect, test } from 'vitest';
import { classifyAddress } from '../../../shared/features/automations/outbound/addresses.ts';
import { approve, isAllowed } from '../../../shared/features/automations/outbound/guard.ts';
import { sendRequest } from '../../../shared/features/automations/outbound/request.ts';
import { listen } from '../../support/automations.ts';

// Requests here go only to this file's own loopback servers. Other addresses meet pure functions alone.

function send(url, allowedHosts, more = {}) {
  const resolve = async () => [{ address: '127.0.0.1', family: 4 }];
  return sendRequest({ url: new URL(url), method: 'GET', headers: {}, ...more }, { allowedHosts, resolve });
}

test.each([
  [
    'private',
    [
      '10.1.2.3',
      '172.16.0.1',
      '172.31.255.255',
      '192.168.1.1',
      '127.0.0.1',
      '0.0.0.0',
      '100.64.0.1',
      '255.255.255.255',
    ],
  ],
  [
    'private',
    [
      '::1',
      '::',
      'fc00::1',
      '::ffff:10.0.0.1',
      '::ffff:7f00:1',
      '64:ff9b::a00:1',
      '2002:a00:1::',
      'nonsense',
    ],
  ],
  ['link-local', ['169.254.0.1', '169.254.255.254', '::ffff:169.254.1.1', 'fe80::1', 'fe80::1%eth0']],
  ['public', ['172.15.255.255', '172.32.0.1', '203.0.113.7', '2001:db8::1']],
])('these addresses are %s: %j', (kind, addresses) => {
  expect(addresses.map(classifyAddress)).toEqual(addresses.map(() => kind));
});

test.each([
  ['https://API.example.com/x', true],
  ['https://a.b.hooks.example/x', true],
  ['https://ported.example:8443/', true],
  ['https://ported.example/', false],
  ['https://hooks.example/', false],
  ['https://evilhooks.example/', false],
  ['https://api.example.com.evil.example/', false],
  ['https://api.example.com@evil.example/', false],
])('%s is allowed: %s', (url, allowed) => {
  expect(isAllowed(new URL(url), ['api.example.com', '*.hooks.example', 'ported.example:8443'])).toBe(
    allowed,
  );
});

test('a name is approved only if all its addresses are public', async () => {
  const approveWith = (...addresses) =>
    approve(new URL('https://a.test/'), {
      allowedHosts: ['a.test'],
      resolve: async () => addresses.map((address) => ({ address, family: 4 })),
    });
  expect(await approveWith('203.0.113.7')).toEqual([{ address: '203.0.113.7', family: 4 }]);
  await expect(approveWith('203.0.113.7', '127.0.0.1')).rejects.toThrow('private address');
});

test('an allowed name that resolves to loopback is refused, and so is a host that is not listed', async () => {
  const server = await listen();
  await expect(send(`http://inside.test:${server.port}/`, ['inside.test'])).rejects.toThrow(
    'resolves to a private address',
  );
  await expect(send(server.url, ['inside.test', '*.0.0.1'])).rejects.toThrow(
    'not in the setting allowedHosts',
  );
  expect(server.received).toEqual([]);
  expect((await send(server.url, [server.host])).status).toBe(200);
});

test('a redirect is held to the same rules, and takes no credentials to another site', async () => {
  const target = await listen(() => ({ body: 'arrived' }));
  const front = await listen(({ url }) => ({
    status: 307,
    headers: { location: url === '/name' ? `http://inside.test:${target.port}/` : target.url },
  }));
  await expect(send(front.url, [front.host])).rejects.toThrow('not in the setting allowedHosts');
  await expect(send(`${front.url}/name`, [front.host, 'inside.test'])).rejects.toThrow('private address');
  expect(target.received).toEqual([]);

  const request = { method: 'POST', headers: { authorization: 'Bearer x', host: 'other.test' }, body: 'é' };
  expect((await send(front.url, [front.host, target.host], request)).body).toBe('arrived');
  expect(front.received.at(-1).headers).toMatchObject({ authorization: 'Bearer x', host: front.host });
  expect(target.received).toMatchObject([{ method: 'POST', body: 'é' }]);
  expect(target.received[0].headers.authorization).toBeUndefined();
});

test('endless redirects and oversized answers fail with their cause', async () => {
  const server = await listen(({ url }) =>
    url === '/big' ? { body: 'x'.repeat(5e6) } : { status: 302, headers: { location: '/' } },
  );
  await expect(send(server.url, [server.host])).rejects.toThrow('redirected more than 5 times');
  await expect(send(`${server.url}/big`, [server.host])).rejects.toThrow('over 4 MB');
});
