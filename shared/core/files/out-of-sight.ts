import type { Viewer } from '../../model/access/viewer.ts';
import type { Services } from '../services.ts';

/** Those of these ids whose files lie where the viewer may not read, wherever they were when the ids were noted. */
export async function outOfSight(services: Services, viewer: Viewer, ids: string[]): Promise<Set<string>> {
  if (viewer.admin) return new Set();
  const records = await services.files.getMany(ids);
  return new Set(records.values().flatMap((record) => (viewer.has('read', record) ? [] : [record.id])));
}

/** Whatever could be a file's id in something of any shape, such as what a script returned. */
export function idsIn(content: unknown): string[] {
  return [...new Set(JSON.stringify(content)?.match(/\b[0-9a-f]{24}\b/g))];
}
