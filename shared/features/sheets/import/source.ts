import { buffer } from 'node:stream/consumers';
import { dataPrefixes } from '../../../aws/keys.ts';
import { readFile } from '../../../core/files/read.ts';
import type { Services } from '../../../core/services.ts';
import type { Viewer } from '../../../model/access/viewer.ts';
import { invalidField } from '../../../util/errors.ts';
import { openObject } from '../../objects/objects.ts';

const MAX_MEGABYTES = 25;

/** Where an import finds its sheet: in the data bucket, or in a share. */
export type SheetSource = { key: string } | { fileId: string };

export function importFolder(job: string): string {
  return `${dataPrefixes.expiring}imports/${job}/`;
}

export function requireSize(field: string, bytes: number): void {
  if (bytes === 0) throw invalidField(field, 'empty_sheet', 'The sheet is empty.');
  if (bytes > MAX_MEGABYTES * 1024 * 1024) {
    throw invalidField(field, 'too_large', `A sheet has at most ${MAX_MEGABYTES} MB. Split it.`);
  }
}

export async function keepUpload(services: Services, job: string, bytes: Buffer): Promise<SheetSource> {
  requireSize('body', bytes.length);
  const key = `${importFolder(job)}sheet`;
  await services.data.put(key, bytes);
  return { key };
}

export async function sourceInShare(
  services: Services,
  viewer: Viewer,
  fileId: string,
): Promise<SheetSource> {
  requireSize('fileId', (await readFile(services, viewer, fileId)).size);
  return { fileId };
}

export async function readSource(services: Services, viewer: Viewer, source: SheetSource): Promise<Buffer> {
  if ('key' in source) return services.data.read(source.key);
  const { body, size } = await openObject(services, await readFile(services, viewer, source.fileId));
  try {
    requireSize('fileId', size);
    return await buffer(body);
  } finally {
    body.destroy();
  }
}
