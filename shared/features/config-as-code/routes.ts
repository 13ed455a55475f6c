import { backup } from '../../contract/backup.ts';
import { config } from '../../contract/config.ts';
import { route } from '../../core/http/route.ts';
import { readBackup } from '../backup/read.ts';
import { restoreEntries } from '../backup/restore.ts';

// It brings the template engine and every step, which a cold start can do without.
const loadAsCode = () => import('./apply.ts');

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
