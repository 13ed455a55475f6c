import { writeFile } from '../../../core/files/write.ts';
import type { Services } from '../../../core/services.ts';
import type { Config } from '../../../model/config/config.ts';
import { bucketAuthor, type FileState } from '../../../model/files/record.ts';
import { ignoredAt } from '../../../model/ignore/rules.ts';
import { findShare } from '../../objects/shares.ts';

function shouldBeIgnored(services: Services, config: Config, file: FileState): true | undefined {
  return findShare(services, config, file.share) ? ignoredAt(config, file) : true;
}

/** Hides a file, or brings it back, as the rules say now. It fires no event and touches no value. */
export async function applyIgnored(services: Services, file: FileState): Promise<FileState> {
  if (shouldBeIgnored(services, await services.config.current(), file) === file.ignored) return file;
  // With cached rules this could undo what a crawl has just done by the new ones.
  await services.config.latest();
  const result = await writeFile(services, {
    id: file.id,
    author: bucketAuthor(),
    includeDeleted: true,
    plan: (current, { config }) => ({
      event: current.kind === 'file' ? 'file.crawled' : 'folder.fields_changed',
      silent: true,
      facts: { ignored: shouldBeIgnored(services, config, current), missingSince: undefined },
    }),
  });
  return result.file;
}
