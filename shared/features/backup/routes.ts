import { backup } from '../../contract/backup.ts';
import { route } from '../../core/http/route.ts';
import { readBackup } from './read.ts';
import { restoreEntries } from './restore.ts';

export const backupRoutes = [
  route(backup.read, ({ services, query }) => readBackup(services, query.cursor)),
  route(backup.restore, ({ services, raw }) => restoreEntries(services, raw.bytes)),
];
