import type { Services } from '../../../core/services.ts';
import { viewerOf } from '../../../model/access/viewer.ts';
import { subjectExists } from '../../../model/config/people.ts';
import { eventFile, type FieldstoneEvent } from '../../../model/files/event.ts';
import { Problem } from '../../../util/errors.ts';
import { derivedId } from '../../../util/ids.ts';
import { nowIso } from '../../../util/time.ts';
import { canSendMail, membersOf, sendMail } from '../outbound/mail.ts';
import { maySee, presentRequest, type StoredRequest } from './store.ts';

type RequestEvent = 'request.opened' | 'request.fulfilled' | 'request.overdue';

/** Publishes a request's event, and tells the assignee by mail if there is something for them to do. */
export async function announce(
  services: Services,
  type: RequestEvent,
  request: StoredRequest,
  cause?: FieldstoneEvent,
): Promise<void> {
  const file = cause?.file ?? (request.file === null ? undefined : await services.files.get(request.file));
  await services.bus.publish([
    {
      id: derivedId(request.id, request.createdAt, type),
      type,
      at: request.fulfilledAt ?? (type === 'request.opened' ? request.createdAt : nowIso()),
      user: cause?.user ?? null,
      causes: cause?.causes ?? request.causes,
      request: presentRequest(request),
      file: file && eventFile(file),
    },
  ]);
  if (type !== 'request.fulfilled') await notify(services, request);
}

async function notify(services: Services, request: StoredRequest): Promise<void> {
  const config = await services.config.current();
  if (!canSendMail(services) || !subjectExists(config, request.assignee)) return;
  const to = membersOf(config, request.assignee)
    .filter(({ key }) => maySee(viewerOf(config, { type: 'user', key }), request))
    .flatMap(({ email }) => email ?? []);

  const { type, status, share, path, destination, message, deadline } = request;
  const task = type === 'file' ? `Please add ${path}` : `Please move ${path} to ${destination}`;
  const lines = [
    `${task} in the share ${share}.`,
    message,
    deadline && `Due: ${deadline}`,
    services.environment.url,
  ];
  const mail = {
    to,
    subject: status === 'overdue' ? `Overdue: ${task}` : task,
    body: lines.filter(Boolean).join('\n\n'),
  };
  await sendMail(services, mail).catch((error) => {
    // The request stands in the assignee's list, so a message that SES refuses for good loses nothing.
    if (!(error instanceof Problem) || error.code !== 'mail_refused')
      throw new Error(error.message, { cause: error });
    services.log.warn('The assignee of a request got no mail.', { error, request: request.id });
  });
}
