import { statusOf } from '../../aws/clients.ts';
import { dataPrefixes } from '../../aws/keys.ts';
import type { Services } from '../../core/services.ts';
import { notFound } from '../../util/errors.ts';

export async function readSignatureImage(
  services: Services,
  image: string,
): Promise<{ type: string; bytes: Buffer }> {
  const blob = await services.blobs.get(`${dataPrefixes.blobs}${image}`).catch((error) => {
    if (statusOf(error) !== 404) throw error;
  });
  // Other blobs share the folder, and are not for this route.
  const [prefix, type] = (typeof blob === 'string' && /^data:(image\/(?:png|jpeg));base64,/.exec(blob)) || [];
  if (!prefix || !type) throw notFound('such signature');
  return { type, bytes: Buffer.from(String(blob).slice(prefix.length), 'base64') };
}
