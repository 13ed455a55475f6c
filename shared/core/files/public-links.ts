import { type Partition, partition } from '../../aws/keys.ts';
import type { Link } from '../../contract/links.ts';
import { actorOf } from '../../model/access/viewer.ts';
import type { Config } from '../../model/config/config.ts';
import { samePlace } from '../../model/files/paths.ts';
import type { Author, FileState } from '../../model/files/record.ts';

export interface ListedLink extends Link {
  /** The file's version when the link was made. */
  version?: number;
}

export function linksOf(file: string): Partition<ListedLink> {
  return partition('links', file);
}

export function hasEnded({ version = 0 }: Pick<ListedLink, 'version'>, file: FileState): boolean {
  return file.deletedAt !== undefined || version < (file.linksFrom ?? 0);
}

/** A file that comes back after a delete has no links. Nor has one whose mover could not link it where it goes. */
export function withLinksJudged(
  config: Config,
  author: Author,
  before: FileState,
  after: FileState,
): FileState {
  const returns = before.deletedAt !== undefined && after.deletedAt === undefined;
  const strays = !samePlace(before, after) && !actorOf(config, author).has('admin', after);
  return returns || strays ? { ...after, linksFrom: before.version + 1 } : after;
}
