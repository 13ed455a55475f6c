import { files } from '../../contract/files.ts';
import { presentFile } from '../../core/files/present.ts';
import { route } from '../../core/http/route.ts';
import { abortMultipart, beginMultipart, completeMultipart, signParts } from './multipart-uploads.ts';
import { signUpload } from './uploads.ts';

export const uploadRoutes = [
  route(files.upload, ({ services, viewer, body }) => signUpload(services, viewer, body)),
  route(files.beginMultipart, ({ services, viewer, body }) => beginMultipart(services, viewer, body)),
  route(files.signParts, async ({ services, viewer, params, body }) => ({
    items: await signParts(services, viewer, params.id, body),
  })),
  route(files.completeMultipart, async ({ services, viewer, params }) =>
    presentFile(services, viewer, await completeMultipart(services, viewer, params.id)),
  ),
  route(files.abortMultipart, ({ services, viewer, params }) => abortMultipart(services, viewer, params.id)),
];
