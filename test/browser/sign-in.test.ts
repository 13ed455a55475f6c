import { afterAll, beforeAll, expect } from 'vitest';
import { listen } from '../../local/cloud/http.ts';
import { OIDC_VARIABLE } from '../../shared/features/people/oidc.ts';
import { CLIENT_ID, startProvider } from '../support/provider.ts';
import { System } from '../support/system.ts';
import { button, chooseInMenu, input } from './support/actions.ts';
import { expectAccessible, test, useBrowser } from './support/browser.ts';

const system = new System();
const browser = useBrowser(system);
let provider;

beforeAll(async () => {
  // The provider must know the console's address, and the API the provider's.
  const { port, url, close } = await listen(0);
  provider = await startProvider(`${url}/`);
  await close();
  const oidc = { issuer: provider.issuer, clientId: CLIENT_ID };
  await system.start({ port, variables: { [OIDC_VARIABLE]: JSON.stringify(oidc) } });
});

afterAll(() => system.stop().finally(() => provider.close()));

test('someone signs in with the provider by PKCE, lands where they were going, and signs out', async () => {
  provider.accounts.bea = { name: 'Bea Okafor', email: 'bea@example.com', email_verified: true };
  provider.nextAccount = 'bea';
  const page = await browser.open('/tokens', { token: null, origins: [provider.issuer] });
  await button(page, 'Continue with your account').waitFor();
  await expectAccessible(page);

  const authorization = page.waitForRequest((request) =>
    request.url().startsWith(`${provider.issuer}/auth?`),
  );
  await button(page, 'Continue with your account').click();
  expect(new URL((await authorization).url()).searchParams.get('code_challenge_method')).toBe('S256');
  await page.getByRole('heading', { name: 'Tokens' }).waitFor();
  expect(page.url()).toBe(`${system.connection.url}/tokens`);

  await page.reload();
  await chooseInMenu(page, 'Account: Bea Okafor', 'Sign out');
  await button(page, 'End session').click();
  await page.getByRole('heading', { name: 'Signed out' }).waitFor();

  provider.accounts.carl = { name: 'Carl Next' };
  provider.nextAccount = 'carl';
  const nextTab = await page.context().newPage();
  await nextTab.goto('/');
  await button(nextTab, 'Continue with your account').click();
  await button(nextTab, 'Account: Carl Next').waitFor();
});

test("the link's token leaves the address, and a revoked one leads back to the sign-in", async () => {
  const { id, token } = await system.api.tokens.create({ body: { user: 'admin', name: 'Short-lived' } });
  const page = await browser.open('/jobs', { token });
  await page.getByText('No jobs yet').waitFor();
  expect(page.url()).toBe(`${system.connection.url}/jobs`);

  browser.expectRefusal(401);
  await system.api.tokens.revoke({ params: { id } });
  await page.getByRole('link', { name: 'Tokens' }).click();
  await input(page, /^API token/).fill(system.connection.token);
  await button(page, 'Sign in with a token').click();
  await page.getByRole('heading', { name: 'Tokens' }).waitFor();
});
