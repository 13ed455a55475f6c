import { randomUUID } from 'node:crypto';
import { exportSPKI, generateKeyPair, SignJWT, UnsecuredJWT } from 'jose';
import { afterAll, beforeEach, expect, test } from 'vitest';
import { OidcVerifier } from '../../../shared/features/people/oidc.ts';
import { CLIENT_ID, startProvider } from '../../support/provider.ts';
import { useSystem } from '../../support/system.ts';

const provider = await startProvider();
const oidc = { issuer: provider.issuer, clientId: CLIENT_ID, adminEmail: 'Boss@example.com' };
const system = useSystem({ variables: { FIELDSTONE_OIDC: JSON.stringify(oidc) } });
afterAll(() => provider.close());

let events;
beforeEach(() => {
  events = [];
  system.intercept({ operation: 'PutEvents', text: 'user.sign' }, ({ input }, proceed) => {
    events.push(...input.Entries.map(({ Detail }) => JSON.parse(Detail)));
    return proceed();
  });
});

const me = async (token) => (await system.http('GET', '/v1/me', { token })).body;
const verified = (email, more = {}) => ({ email, email_verified: true, ...more });
const now = () => Math.floor(Date.now() / 1000);
const claims = (more) => ({
  iss: provider.issuer,
  aud: CLIENT_ID,
  sub: 'made',
  iat: now(),
  exp: now() + 600,
  ...more,
});
const sign = (more, key = provider.privateKey, alg = 'RS256') =>
  new SignJWT(claims(more)).setProtectedHeader({ alg, kid: 'key' }).sign(key);

test('the console is told where to sign in, and no more', async () => {
  expect((await system.http('GET', '/v1/auth', { token: null })).body).toEqual({
    oidc: { issuer: provider.issuer, clientId: CLIENT_ID, scopes: ['openid', 'email', 'profile'] },
  });
});

test('the first admin needs the admin’s address verified, and a sign-in is one event', async () => {
  const impostor = await me(
    await provider.signIn('impostor', { email: 'boss@example.com', email_verified: false }),
  );
  expect(impostor).toMatchObject({ admin: false, grants: [] });
  expect(impostor.email).toBeUndefined();

  const token = await provider.signIn('boss', verified('boss@example.com', { name: 'The Boss' }));
  expect(await me(token)).toMatchObject({ key: 'boss@example.com', name: 'The Boss', admin: true });
  await system.restart();
  await me(token);
  expect(events.map(({ type, user }) => [type, user])).toEqual(
    [impostor.key, 'boss@example.com'].map((user) => ['user.signed_in', user]),
  );
});

test('an invited user is linked by a verified address once, and bound to the subject from then on', async () => {
  await system.api.users.put({ params: { key: 'ann' }, body: { name: 'Ann', email: 'ann@example.com' } });
  expect(
    (
      await me(
        await sign(verified('ann@example.com', { sub: 'access', aud: undefined, client_id: CLIENT_ID })),
      )
    ).key,
  ).not.toBe('ann');
  expect((await me(await provider.signIn('ann-1', verified('ANN@example.com')))).key).toBe('ann');
  expect((await me(await provider.signIn('ann-1', verified('married@example.com')))).key).toBe('ann');
  expect((await me(await provider.signIn('ann-2', verified('ann@example.com')))).key).toMatch(/^user-/);
});

test('groups come from the claim, and an older token does not bring one back', async () => {
  await system.api.groups.put({ params: { key: 'Finance-Team' }, body: { name: 'Finance' } });
  await system.api.grants.put({
    body: { share: 'files', path: 'books/', subject: 'group:Finance-Team', access: 'read' },
  });
  const older = await provider.signIn('gil', { groups: ['/Finance Team'] });
  expect(await me(older)).toMatchObject({ groups: ['Finance-Team'], grants: [{ path: 'books/' }] });
  expect((await me(await sign({ sub: 'gil', iat: now() + 1 }))).groups).toEqual([]);
  expect((await me(older)).grants).toEqual([]);
});

test('API tokens follow the groups of the latest sign-in, even one that changed nothing', async () => {
  const signIn = async (seconds, groups) => me(await sign({ sub: 'hal', iat: now() + seconds, groups }));
  const { key } = await signIn(-300, ['audit', 'hr']);
  const { token } = await system.api.tokens.create({ body: { user: key, name: 'script' } });
  expect((await me(token)).groups).toEqual(['audit', 'hr']);

  await signIn(-200, ['audit']);
  await signIn(0, ['audit']);
  await signIn(-100, ['audit', 'hr']);
  expect((await me(token)).groups).toEqual(['audit']);
});

test.each([
  ['another issuer', () => sign({ iss: `${provider.issuer}/other` })],
  ['another audience', () => provider.signIn('boss', verified('boss@example.com'), 'another-app')],
  ['no audience', () => sign({ aud: undefined })],
  ['an expiry that has passed', () => sign({ exp: now() - 60 })],
  ['no expiry', () => sign({ exp: undefined })],
  ['another key', async () => sign({}, (await generateKeyPair('RS256')).privateKey)],
  ['no signature', async () => new UnsecuredJWT(claims()).encode()],
  [
    'the public key as a shared secret',
    async () => sign({}, Buffer.from(await exportSPKI(provider.publicKey)), 'HS256'),
  ],
  ['nonsense inside', async () => 'a.b.c'],
])('a token with %s is refused, and that is an event', async (_what, make) => {
  const token = await make();
  expect([await me(token), await me(token)]).toMatchObject(
    Array(2).fill({ status: 401, code: 'invalid_token' }),
  );
  expect(events).toMatchObject([{ type: 'user.sign_in_failed', user: null, reason: expect.any(String) }]);
});

test.each([
  [{ xms_edov: true }, true],
  [{ xms_edov: '1' }, true],
  [{ xms_edov: false }, false],
  [{ xms_edov: true, email_verified: false }, false],
  [{}, false],
])("Entra ID's token with %j has a verified address: %s", async (vouching, isVerified) => {
  const sub = randomUUID();
  const email = `${sub}@example.com`;
  expect((await me(await sign({ sub, email, ...vouching }))).email).toBe(isVerified ? email : undefined);
});

test('with trustEmail, an address counts unless the provider denies it', async () => {
  const verifier = new OidcVerifier({ ...oidc, trustEmail: true });
  const emailIn = async (more) =>
    (await verifier.verify(await sign({ email: 'a@example.com', ...more }))).verifiedEmail;
  expect([await emailIn({}), await emailIn({ email_verified: false })]).toEqual(['a@example.com', undefined]);
});
