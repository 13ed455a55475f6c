import { invitations } from '../../contract/invitations.ts';
import { route } from '../../core/http/route.ts';
import { invite } from './invite.ts';

export const invitationRoutes = [
  route(invitations.create, ({ services, viewer, body, operation, credential }) =>
    invite(services, viewer, body, { id: operation.id, endsBy: credential.expiresAt }),
  ),
];
