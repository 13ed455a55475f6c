import { afterEach, describe, expect, test } from 'vitest';
import { AwsError } from '../../../local/cloud/protocol.ts';
import { USER_POOL_VARIABLE } from '../../../shared/features/invitations/index.ts';
import { OIDC_VARIABLE } from '../../../shared/features/people/oidc.ts';
import { refusal } from '../../support/driver.ts';
import { useSystem } from '../../support/system.ts';
import { functionIn, policiesOf, synthesizedTemplate } from '../../support/template.ts';

const folder = (access, path = 'art/') => ({ share: 'files', path, access });

describe('without an identity provider', () => {
  const system = useSystem();
  const invite = (body) => system.api.invitations.create({ body });
  const whoIs = async ({ url }) =>
    (await system.http('GET', '/v1/me', { token: url.split('#token=')[1] })).body;

  test('the link signs them in with the group and the folder, and a second invitation takes nothing away', async () => {
    for (const key of ['art', 'leads']) await system.api.groups.put({ params: { key }, body: { name: key } });
    const first = await invite({
      email: 'Ada@example.com',
      name: 'Ada',
      groups: ['art'],
      grants: [folder('write')],
    });
    expect(first).toMatchObject({ user: 'ada@example.com', signIn: 'link' });
    expect(await whoIs(first)).toMatchObject({
      name: 'Ada',
      admin: false,
      groups: ['art'],
      grants: [folder('write')],
    });

    const second = await invite({ email: 'ada@EXAMPLE.com', groups: ['leads'], grants: [folder('read')] });
    expect(await whoIs(second)).toMatchObject({
      key: first.user,
      groups: ['art', 'leads'],
      grants: [folder('write')],
    });
  });

  test('an address that cannot be a key still gets a user', async () => {
    const email = "o'neil+files@example.com";
    expect(await whoIs(await invite({ email }))).toMatchObject({ email, name: email });
  });

  test.each([
    [{ groups: ['unknown'] }, 'unknown'],
    [{ grants: [{ ...folder('read'), share: 'missing' }] }, 'missing'],
    [{ email: 'no address' }, 'email'],
  ])('%j is refused, and makes no user', async (body, named) => {
    expect((await refusal(invite({ email: 'bo@example.com', ...body }))).detail).toContain(named);
    expect((await refusal(system.api.users.get({ params: { key: 'bo@example.com' } }))).status).toBe(404);
  });

  test('a disabled user is not let back in', async () => {
    const email = 'gone@example.com';
    await system.api.users.put({ params: { key: 'gone' }, body: { name: 'Gone', email, disabled: true } });
    expect(await refusal(invite({ email }))).toMatchObject({ code: 'user_disabled' });
  });
});

const oidc = JSON.stringify({ issuer: 'http://127.0.0.1:9', clientId: 'console' });

describe("with the team's own provider", () => {
  const system = useSystem({ variables: { [OIDC_VARIABLE]: oidc } });

  test('no token is made', async () => {
    const invitation = await system.api.invitations.create({ body: { email: 'cy@example.com' } });
    expect(invitation).toEqual({
      user: 'cy@example.com',
      signIn: 'account',
      url: `${system.connection.url}/`,
    });
    expect((await system.api.tokens.list()).items.map(({ user }) => user)).not.toContain(invitation.user);
  });
});

describe('with Cognito', () => {
  const system = useSystem({ variables: { [OIDC_VARIABLE]: oidc, [USER_POOL_VARIABLE]: 'pool' } });
  const invite = (email) => system.api.invitations.create({ body: { email } });
  const refuseWith = (name, matcher = {}) =>
    system.intercept({ service: 'cognito-idp', ...matcher }, () =>
      Promise.reject(new AwsError(400, name, 'No.')),
    );

  // The local pool has no counterpart in the template. The last test checks the grant.
  afterEach(() => {
    for (const need of system.needs) if (need.includes('cognito-idp:')) system.needs.delete(need);
  });

  test('the account is made with a verified address, and its password is mailed again until they have signed in', async () => {
    const calls = [];
    const watch = system.intercept(
      { service: 'cognito-idp' },
      ({ input }, proceed) => calls.push(input) && proceed(),
    );
    expect(await invite('di@example.com')).toMatchObject({
      signIn: 'mailed',
      url: `${system.connection.url}/`,
    });
    expect(calls[0]).toMatchObject({
      UserPoolId: 'pool',
      Username: 'di@example.com',
      DesiredDeliveryMediums: ['EMAIL'],
    });
    expect(calls[0].UserAttributes).toContainEqual({ Name: 'email_verified', Value: 'true' });

    expect(await invite('di@example.com')).toMatchObject({ signIn: 'mailed' });
    expect(calls.at(-1).MessageAction).toBe('RESEND');
    watch.end();
    refuseWith('UnsupportedUserStateException', { text: 'RESEND' });
    expect(await invite('di@example.com')).toMatchObject({ signIn: 'account' });
  });

  test("Cognito's refusal is named, and inviting again finishes the work", async () => {
    const rule = refuseWith('CodeDeliveryFailureException');
    expect(await refusal(invite('ed@example.com'))).toMatchObject({
      status: 422,
      code: 'invitation_refused',
    });
    rule.end();
    expect(await invite('ed@example.com')).toMatchObject({ user: 'ed@example.com', signIn: 'mailed' });
  });

  test('the stack names its pool to the api function, and lets it make users there', () => {
    const template = synthesizedTemplate();
    const { Ref: pool } = functionIn(template, 'api').Properties.Environment.Variables[USER_POOL_VARIABLE];
    expect(template.Resources[pool].Type).toBe('AWS::Cognito::UserPool');
    expect(policiesOf(template, 'api').flatMap(({ Statement }) => Statement)).toContainEqual({
      Action: 'cognito-idp:AdminCreateUser',
      Effect: 'Allow',
      Resource: { 'Fn::GetAtt': [pool, 'Arn'] },
    });
  });
});
