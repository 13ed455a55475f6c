import { secrets as contract } from '../../../contract/secrets.ts';
import { route } from '../../../core/http/route.ts';
import { putSecret, removeSecret, secrets } from '../secrets.ts';

export const secretRoutes = [
  route(contract.list, ({ viewer, query }) => {
    const page = viewer.config.page(secrets, query);
    return { ...page, items: page.items.map(({ key, updatedAt }) => ({ key, updatedAt })) };
  }),
  route(contract.put, ({ services, viewer, params, body }) =>
    putSecret(services, viewer.user, params.key, body.value),
  ),
  route(contract.delete, ({ services, viewer, params }) => removeSecret(services, viewer.user, params.key)),
];
