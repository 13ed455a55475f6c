import { derivedId } from '../../util/ids.ts';

/** Names one version of a file: in logs, and as the id of its event. */
export function changeId({ id, version }: { id: string; version: number }): string {
  return derivedId(id, version);
}
