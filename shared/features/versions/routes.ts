import { versions } from '../../contract/versions.ts';
import { readFile } from '../../core/files/read.ts';
import { requireVersion } from '../../core/files/write.ts';
import { route } from '../../core/http/route.ts';
import type { Services } from '../../core/services.ts';
import { reaches, type Viewer } from '../../model/access/viewer.ts';
import { type FileRecord, stateOf } from '../../model/files/record.ts';
import { notFound } from '../../util/errors.ts';
import { quote } from '../../util/text.ts';
import { reconcile } from '../ingest/reconcile/reconcile.ts';
import { requireShare } from '../objects/shares.ts';
import { isVersioned } from '../objects/versions.ts';
import { carryOut } from '../transfers/actions.ts';
import { transferId } from '../transfers/one-file/begin.ts';
import { beginRestore } from '../transfers/restore.ts';
import { answerTransfer } from '../transfers/routes.ts';
import { findOldVersion, listVersions } from './contents.ts';

/** Asks the bucket too, so that a content whose event is still on its way is the current one. */
async function readLatest(services: Services, viewer: Viewer, id: string): Promise<FileRecord> {
  const { share, path } = await readFile(services, viewer, id);
  await reconcile(services, requireShare(services, viewer.config, share), path);
  return readFile(services, viewer, id);
}

export const versionRoutes = [
  route(versions.list, async ({ services, viewer, params, query }) =>
    listVersions(services, await readLatest(services, viewer, params.id), query),
  ),
  route(versions.restore, (context) => {
    const { services, viewer, params, body, ifMatch } = context;
    return answerTransfer(context, (author) =>
      carryOut(services, transferId(author, 'revert', params.id), async (deadline) => {
        const record = await readLatest(services, viewer, params.id);
        viewer.requireAt('write', record);
        requireVersion(record, ifMatch);
        const file = stateOf(record);
        const content = await findOldVersion(services, record, body.versionId);
        if (!content) return file;
        await beginRestore(services, viewer, author, { kind: 'revert', file, content, to: file }, deadline);
        return undefined;
      }),
    );
  }),
  route(versions.ofShare, async ({ services, viewer, params: { key } }) => {
    if (!reaches(viewer, { share: key, path: '' })) throw notFound(`share ${quote(key)}`);
    return { versioned: await isVersioned(services, requireShare(services, viewer.config, key)) };
  }),
];
