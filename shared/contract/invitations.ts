import * as z from 'zod';
import { accessLevels } from './access.ts';
import { FolderPath, Key, Name, PersonKey } from './common.ts';
import { defineRoute } from './route.ts';

const InvitationRequest = z.strictObject({
  email: z.email().max(254),
  name: Name.optional().describe('The default is the address.'),
  groups: z.array(PersonKey).max(200).default([]),
  grants: z
    .array(z.strictObject({ share: Key, path: FolderPath.default(''), access: z.enum(accessLevels) }))
    .max(50)
    .default([]),
});
export type InvitationRequest = z.output<typeof InvitationRequest>;

const Invitation = z
  .object({
    user: z.string().describe("The user's key."),
    signIn: z
      .enum(['mailed', 'account', 'link'])
      .describe(
        'mailed: Cognito has sent a temporary password. account: they use the account that they have at the identity provider. link: the url signs them in.',
      ),
    url: z.string().describe('Where they sign in.'),
  })
  .meta({ id: 'Invitation' });
export type Invitation = z.output<typeof Invitation>;

export const invitations = {
  create: defineRoute({
    method: 'POST',
    path: '/v1/invitations',
    summary:
      'Makes a user with groups and grants, and gives them a way to sign in. A user who exists gains them',
    access: 'admin',
    body: InvitationRequest,
    response: Invitation,
  }),
};
