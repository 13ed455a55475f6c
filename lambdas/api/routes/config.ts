import { readBackup } from '../../../shared/backup/read.ts';
import { restoreEntries } from '../../../shared/backup/restore.ts';
import { applyConfig, configItems } from '../../../shared/config/as-code.ts';
import { backup } from '../../../shared/contract/backup.ts';
import { config } from '../../../shared/contract/config.ts';
import { route } from '../http/route.ts';

export const configRoutes = [
  route(config.get, ({ viewer, query }) => ({
    version: viewer.config.version,
    items: configItems(viewer.config, query.all ?? false),
  })),
  route(config.apply, ({ services, viewer, body, ifMatch }) =>
    applyConfig(services, viewer.caller, body, ifMatch),
  ),
  route(backup.read, ({ services, query }) => readBackup(services, query.cursor)),
  route(backup.restore, ({ services, raw }) => restoreEntries(services, raw.bytes)),
];
