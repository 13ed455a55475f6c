import { SearchRequest } from '../../contract/search.ts';
import { FieldChanges } from '../../contract/values.ts';
import { presentFile } from '../../core/files/present.ts';
import { readFile } from '../../core/files/read.ts';
import { writeFile } from '../../core/files/write.ts';
import type { Services } from '../../core/services.ts';
import { type Viewer, viewerOf } from '../../model/access/viewer.ts';
import { type Caller, SYSTEM } from '../../model/files/caller.ts';
import type { Cause } from '../../model/files/record.ts';
import { type Author, type FileState, newOperation, type Operation } from '../../model/files/record.ts';
import { invalid } from '../../util/errors.ts';
import { derivedId } from '../../util/ids.ts';
import { lookUpFile } from '../ingest/look-up.ts';
import { search } from '../search/search.ts';
import type { Extension, ExtensionContext, FileServices } from './types.ts';

/** A visitor without a token. No user can have this key, so it has no rights. */
export const ANONYMOUS: Caller = { type: 'user', key: '(anonymous)' };

export interface Occurrence {
  /** The nth write of an extension derives its id from this, so that work which is repeated takes effect once. */
  operation?: Operation;
  causes?: Cause[];
  /** In a `before` hook a further write would wait for the one in hand, and could not be taken back. */
  readOnly?: boolean;
  /** Takes the place of a plain write, so that a backfill can undo it. */
  write?(id: string, author: Author, changes: FieldChanges): Promise<FileState>;
}

export function contextFor(
  services: Services,
  extension: Extension,
  viewer: Viewer,
  occurrence: Occurrence = {},
): ExtensionContext {
  const plainWrite: Occurrence['write'] = async (id, author, changes) =>
    (await writeFile(services, { id, author, plan: () => ({ changes }) })).file;
  const { operation = newOperation(), causes = [], readOnly = false, write = plainWrite } = occurrence;
  let writes = 0;

  const filesFor = (as: Viewer): FileServices => ({
    get: async (id) => presentFile(services, as, await readFile(services, as, id)),
    lookup: async (place) => presentFile(services, as, await lookUpFile(services, as, place)),
    search: (request) => search(services, as, SearchRequest.parse(request)),
    async update(id, changes) {
      if (readOnly) throw new Error('Only after hooks, steps and endpoints can write.');
      const next = { ...operation, id: derivedId(operation.id, extension.name, writes++) };
      const author = {
        caller: as.caller,
        source: 'automation',
        by: extension.name,
        user: as.user,
        causes,
        operation: next,
      } as const;
      return presentFile(services, as, await write(id, author, FieldChanges.parse(changes)));
    },
  });

  const actingAs = (as: Viewer): ExtensionContext => ({
    caller: {
      user: as.caller === ANONYMOUS ? null : as.user,
      admin: as.admin,
      groups: [...as.subjects]
        .filter((subject) => subject.startsWith('group:'))
        .map((subject) => subject.slice('group:'.length)),
    },
    services: { files: filesFor(as), log: services.log },
    environment: {
      url: services.environment.url,
      functionName: services.environment.functionName,
      variables: process.env,
    },
    asSystem: () => actingAs(viewerOf(as.config, SYSTEM)),
    refuse(detail, field) {
      throw invalid('refused', [{ field, code: 'refused', detail }]);
    },
  });
  return actingAs(viewer);
}
