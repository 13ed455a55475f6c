import { type Partition, partition, type StateKey, singleItem } from '../../../aws/keys.ts';
import type { Stored } from '../../../aws/state-table.ts';
import type { FileRequest, RequestQuery } from '../../../contract/requests.ts';
import { outOfSight } from '../../../core/files/out-of-sight.ts';
import type { Services } from '../../../core/services.ts';
import type { Viewer } from '../../../model/access/viewer.ts';
import { nameOf, type Place, parentOf } from '../../../model/files/paths.ts';
import type { Cause } from '../../../model/files/record.ts';
import { derivedId } from '../../../util/ids.ts';
import type { Page } from '../../../util/pages.ts';
import { withoutExtension } from '../globs.ts';
import { pageThrough } from '../lists.ts';

/** What a step asks for. */
export type Ask = Omit<FileRequest, 'id' | 'status' | 'folder' | 'name' | 'createdAt' | 'fulfilledAt'>;

export interface StoredRequest extends Omit<FileRequest, 'folder' | 'name'> {
  /** The operation that opened it. */
  openedBy: string;
  causes: Cause[];
  announced: boolean;
  /** It is closed like one that is fulfilled, and shown as withdrawn. */
  moot?: true;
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
function waitingIn({ share, path }: Place): Partition<string> {
  return partition('requests', 'in', share, derivedId(path));
}

/** The ids of the unmet requests to move a file. */
function waitingOn(file: string): Partition<string> {
  return partition('requests', 'on', file);
}

/** Sorts after the keys of the first release, which are positions alone. */
const BY_NAME = 'name#';

/** A name and the names that meet it have this in common, so an arrival reads no other request in its folder. */
function namePrefix(path: string): string {
  return `${BY_NAME}${derivedId(withoutExtension(nameOf(path)))}#`;
}

/** The requests to move a file that were open when it was deleted. */
export function setAsideFor(file: string): Partition<StoredRequest> {
  return partition('requests', 'aside', file);
}

export function waitingKey(request: StoredRequest): StateKey<string> {
  const { type, share, path, file } = request;
  if (type === 'move') return waitingOn(file ?? '').key(positionOf(request));
  return waitingIn({ share, path: parentOf(path) }).key(`${namePrefix(path)}${positionOf(request)}`);
}

/** The entries of the unmet requests that a file arriving at a place could meet. */
export async function waitingFor({ state }: Services, { share, path }: Place): Promise<Stored<string>[]> {
  const list = waitingIn({ share, path: parentOf(path) });
  const [first] = await state.query(list, { limit: 1 });
  if (!first) return [];
  const prefix = namePrefix(path);
  const unnamed = first.key.sk < BY_NAME ? await state.query(list, { before: BY_NAME }) : [];
  return [...unnamed, ...(await state.query(list, { after: prefix, before: `${prefix}~` }))];
}

export function waitingToMove({ state }: Services, file: string): Promise<Stored<string>[]> {
  return state.query(waitingOn(file));
}

export function presentRequest(stored: StoredRequest): FileRequest {
  const { openedBy: _openedBy, causes: _causes, announced: _announced, moot, ...request } = stored;
  const ifMoot = moot && { status: 'withdrawn' as const, fulfilledAt: null };
  return { ...request, ...ifMoot, folder: parentOf(request.path), name: nameOf(request.path) };
}

/** A request to move a file names one that exists, which its assignee must be allowed to know of. */
function maySee(viewer: Viewer, request: StoredRequest): boolean {
  return (
    viewer.admin ||
    (viewer.isAddressed(request.assignee, request.createdAt) &&
      (request.type === 'file' || viewer.has('read', request)))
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
  const hidden = new Set<string>();
  const hasLeft = ({ file }: StoredRequest): boolean => hidden.has(file ?? '');
  const page = await pageThrough(services, query, {
    lists: assigneesFor(viewer, query).map(requestsTo),
    keyOf: requestKey,
    positionOf,
    async prepare(requests) {
      for (const id of await outOfSight(
        services,
        viewer,
        requests.flatMap(({ file }) => file ?? []),
      ))
        hidden.add(id);
    },
    keep: (request) =>
      maySee(viewer, request) &&
      !(request.type === 'move' && hasLeft(request)) &&
      (query.status === undefined || query.status === presentRequest(request).status),
  });
  const items = page.items.map((request) => ({
    ...presentRequest(request),
    file: viewer.has('read', request) && !hasLeft(request) ? request.file : null,
  }));
  return { ...page, items };
}
