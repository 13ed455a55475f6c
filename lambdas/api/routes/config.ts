import { readBackup } from '../../../shared/backup/read.ts';
import { restoreEntries } from '../../../shared/backup/restore.ts';
import { backup } from '../../../shared/contract/backup.ts';
import { config } from '../../../shared/contract/config.ts';
import { route } from '../http/route.ts';

// It brings the template engine and every step, which a cold start can do without.
const loadAsCode = () => import('../../../shared/config/as-code.ts');

export const configRoutes = [
  route(config.get, async ({ viewer, query }) => ({
    version: viewer.config.version,
    items: (await loadAsCode()).configItems(viewer.config, query.all ?? false),
  })),
  route(config.apply, async ({ services, viewer, body, ifMatch }) =>
    (await loadAsCode()).applyConfig(services, viewer.caller, body, ifMatch),
  ),
  route(backup.read, ({ services, query }) => readBackup(services, query.cursor)),
  route(backup.restore, ({ services, raw }) => restoreEntries(services, raw.bytes)),
];
