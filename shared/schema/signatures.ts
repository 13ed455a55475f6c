import { statusOf } from '../aws/clients.ts';
import { dataPrefixes } from '../aws/keys.ts';
import { notFound } from '../errors.ts';
import type { Services } from '../services.ts';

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
