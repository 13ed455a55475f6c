import type { File } from '../../contract/files.ts';
import type { Filter } from '../../contract/filter.ts';
import type { Services } from '../../core/services.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import { notFound } from '../../util/errors.ts';
import type { Page, PageRequest } from '../../util/pages.ts';
import { search } from '../search/search.ts';

/** The files and folders that link to a file through a field that the viewer can see. The target may be deleted. */
export async function listBacklinks(
  services: Services,
  viewer: Viewer,
  id: string,
  page: PageRequest,
): Promise<Page<File>> {
  const target = await services.files.get(id);
  if (!target) throw notFound('such file');
  viewer.require('read', target);

  const links = [...viewer.fields.values()].flatMap((field): Filter[] => {
    if (field.type === 'file') return [{ [field.key]: { _eq: id } }];
    const parts = field.type === 'record' ? field.fields.filter(({ type }) => type === 'file') : [];
    return parts.map((part) => ({ [field.key]: { _some: { [part.key]: { _eq: id } } } }));
  });
  const { items, nextCursor } = await search(services, viewer, {
    filter: { _or: links, $kind: { _nnull: true } },
    ...page,
  });
  return { items, nextCursor };
}
