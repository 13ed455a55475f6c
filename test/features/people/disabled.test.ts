import { afterAll, expect, test } from 'vitest';
import { refusal } from '../../support/driver.ts';
import { CLIENT_ID, startProvider } from '../../support/provider.ts';
import { useSystem } from '../../support/system.ts';

const provider = await startProvider();
const oidc = { issuer: provider.issuer, clientId: CLIENT_ID };
const system = useSystem({ variables: { FIELDSTONE_OIDC: JSON.stringify(oidc) } });
afterAll(() => provider.close());

const putUser = (key, more) => system.api.users.put({ params: { key }, body: { name: key, ...more } });
const me = (token) => system.http('GET', '/v1/me', { token });

test('no token or sign-in of a disabled user works, until they are enabled', async () => {
  const { token } = await system.addUser('dora');
  const email = 'dora@example.com';
  await putUser('dora', { email });
  const session = await provider.signIn('dora', { email, email_verified: true });
  expect((await me(session)).body.key).toBe('dora');

  expect(await putUser('dora', { email, disabled: true })).toMatchObject({ disabled: true });
  // Saving them without the property lets nobody back in.
  expect(await putUser('dora', { email })).toMatchObject({ disabled: true });
  for (const bearer of [token, session]) {
    expect(await me(bearer)).toMatchObject({ status: 401, body: { code: 'user_disabled' } });
  }
  expect((await system.api.users.directory()).items).toContainEqual({
    subject: 'user:dora',
    name: 'dora',
    disabled: true,
  });

  await putUser('dora', { email, disabled: false });
  for (const bearer of [token, session]) expect((await me(bearer)).status).toBe(200);
});

test('the last admin who is enabled cannot be disabled', async () => {
  await putUser('former', { admin: true, disabled: true });
  expect(await refusal(putUser('admin', { admin: true, disabled: true }))).toMatchObject({
    code: 'last_admin',
  });
});
