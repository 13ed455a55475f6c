import type { Services } from '../../../shared/core/services.ts';
import { holdsAnything } from '../../../shared/features/objects/objects.ts';
import { sharesOf } from '../../../shared/features/objects/shares.ts';
import { reaches, type Viewer } from '../../../shared/model/access/viewer.ts';
import { grantKey, grants } from '../../../shared/model/config/people.ts';
import { isFolderPath, parentOf } from '../../../shared/model/files/paths.ts';
import { assignments, placeKey } from '../../../shared/model/schema/catalog.ts';
import { isPlainObject } from '../../../shared/util/collections.ts';

type Input = Record<string, unknown>;

const PATH_PROPERTIES = ['path', 'folder'];

/** A grant or a category that was stored with the slash can still be changed and removed. */
function isConfigured({ config }: Viewer, input: Input, path: string): boolean {
  const share = String(input.share);
  if (typeof input.subject === 'string')
    return config.find(grants, grantKey({ share, path, subject: input.subject })) !== undefined;
  return 'category' in input && config.find(assignments, placeKey(share, path)) !== undefined;
}

/** A key in a bucket can begin with a slash, and such a file must stay within reach. */
async function isInBucket(services: Services, viewer: Viewer, input: Input, path: string): Promise<boolean> {
  const folder = isFolderPath(path) ? path : parentOf(path);
  const shares = sharesOf(services, viewer.config).filter(
    ({ key }) => (input.share ?? key) === key && reaches(viewer, { share: key, path: folder }),
  );
  return (await Promise.all(shares.map((share) => holdsAnything(services, share, folder)))).includes(true);
}

/** A request's query or body, with a leading slash in a path taken for the share's root. */
export async function fromShareRoot(services: Services, viewer: Viewer, input: unknown): Promise<unknown> {
  if (!isPlainObject(input)) return input;
  const changes: Input = {};
  for (const name of PATH_PROPERTIES) {
    const path = input[name];
    if (typeof path !== 'string' || !path.startsWith('/') || isConfigured(viewer, input, path)) continue;
    if (!(await isInBucket(services, viewer, input, path))) changes[name] = path.replace(/^\/+/, '');
  }
  if (Array.isArray(input.grants))
    changes.grants = await Promise.all(input.grants.map((grant) => fromShareRoot(services, viewer, grant)));
  if (Array.isArray(input.searches)) {
    const rooted = async (search: Input): Promise<Input> => ({
      ...search,
      body: await fromShareRoot(services, viewer, search.body),
    });
    changes.searches = await Promise.all(input.searches.map(rooted));
  }
  return Object.keys(changes).length > 0 ? { ...input, ...changes } : input;
}
