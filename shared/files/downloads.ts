import { GetObjectCommand } from '@aws-sdk/client-s3';
import { getSignedUrl } from '@aws-sdk/s3-request-presigner';
import type { Viewer } from '../access/viewer.ts';
import { Problem } from '../errors.ts';
import { emitEvent } from '../events/timers.ts';
import type { Services } from '../services.ts';
import { randomId } from '../util/ids.ts';
import { nowIso } from '../util/time.ts';
import { objectAt } from './objects.ts';
import { nameOf } from './paths.ts';
import { readFile } from './read.ts';
import { stateOf } from './record.ts';
import { requireShare } from './shares.ts';

const URL_SECONDS = 15 * 60;

/** RFC 6266: a plain stand-in for old clients, and the real name percent-encoded. */
export function attachmentNamed(name: string): string {
  const plain = name.replace(/[^\w .+=-]/g, '_');
  const encoded = encodeURIComponent(name).replace(
    /['()*]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16)}`,
  );
  return `attachment; filename="${plain}"; filename*=UTF-8''${encoded}`;
}

export async function signDownload(services: Services, viewer: Viewer, id: string): Promise<{ url: string }> {
  const file = stateOf(await readFile(services, viewer, id));
  if (file.kind === 'folder') throw new Problem(422, 'not_a_file', 'A folder has no content to download.');
  const name = nameOf(file.path);
  const command = new GetObjectCommand({
    ...objectAt(requireShare(services, viewer.config, file.share), file.path),
    ResponseContentDisposition: attachmentNamed(name),
  });
  const url = await getSignedUrl(services.clients.s3(), command, { expiresIn: URL_SECONDS });
  const event = { id: randomId(), at: nowIso(), user: viewer.user, causes: [], file: { ...file, name } };
  await emitEvent(services, { ...event, type: 'file.downloaded' });
  return { url };
}
