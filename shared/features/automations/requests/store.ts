import { type Partition, partition, type StateKey, singleItem } from '../../../aws/keys.ts';
import type { FileRequest, RequestQuery } from '../../../contract/requests.ts';
import type { Services } from '../../../core/services.ts';
import type { Viewer } from '../../../model/access/viewer.ts';
import { nameOf, type Place, parentOf } from '../../../model/files/paths.ts';
import type { Cause } from '../../../model/files/record.ts';
import { derivedId } from '../../../util/ids.ts';
import type { Page } from '../../../util/pages.ts';
import { pageThrough } from '../lists.ts';

/** What a step asks for. */
export type Ask = Omit<FileRequest, 'id' | 'status' | 'folder' | 'name' | 'createdAt' | 'fulfilledAt'>;

export interface StoredRequest extends Omit<FileRequest, 'folder' | 'name'> {
  /** The operation that opened it. */
  openedBy: string;
  causes: Cause[];
  announced: boolean;
}

/** The same wish to the same assignee is one request, whichever run or automation has it. */
export function requestId({ type, share, path, file, destination, assignee }: Ask): string {
  return type === 'file'
    ? derivedId(type, share, path, assignee)
    : derivedId(type, file ?? '', destination ?? '', assignee);
}

export function requestKey(id: string): StateKey<StoredRequest> {
  return singleItem('request', id);
}

/** The ids of requests by time: of one assignee, or of all. */
export function requestsTo(assignee?: string): Partition<string> {
  return assignee === undefined ? partition('requests') : partition('requests', 'to', assignee);
}

export function positionOf({ createdAt, id }: StoredRequest): string {
  return `${createdAt}#${id}`;
}

/** The ids of the unmet requests that a file arriving in a folder could meet. */
export function waitingIn({ share, path }: Place): Partition<string> {
  return partition('requests', 'in', share, derivedId(path));
}

/** The ids of the unmet requests to move a file. */
export function waitingOn(file: string): Partition<string> {
  return partition('requests', 'on', file);
}

export function waitingKey(request: StoredRequest): StateKey<string> {
  const { type, share, path, file } = request;
  const list = type === 'file' ? waitingIn({ share, path: parentOf(path) }) : waitingOn(file ?? '');
  return list.key(positionOf(request));
}

export function presentRequest(stored: StoredRequest): FileRequest {
  const { openedBy: _openedBy, causes: _causes, announced: _announced, ...request } = stored;
  return { ...request, folder: parentOf(request.path), name: nameOf(request.path) };
}

/** A request to move a file names one that exists, which its assignee must be allowed to know of. */
function maySee(viewer: Viewer, request: StoredRequest): boolean {
  return (
    viewer.admin ||
    (viewer.subjects.has(request.assignee) && (request.type === 'file' || viewer.has('read', request)))
  );
}

function assigneesFor(viewer: Viewer, { assignee }: RequestQuery): (string | undefined)[] {
  if (assignee !== undefined && assignee !== 'me') return [assignee];
  return viewer.admin && assignee === undefined
    ? [undefined]
    : [...viewer.subjects].filter((subject) => subject !== 'everyone');
}

export async function listRequests(
  services: Services,
  viewer: Viewer,
  query: RequestQuery,
): Promise<Page<FileRequest>> {
  const page = await pageThrough(services, query, {
    lists: assigneesFor(viewer, query).map(requestsTo),
    keyOf: requestKey,
    positionOf,
    keep: (request) => maySee(viewer, request) && (query.status ?? request.status) === request.status,
  });
  const items = page.items.map((request) => ({
    ...presentRequest(request),
    file: viewer.has('read', request) ? request.file : null,
  }));
  return { ...page, items };
}
