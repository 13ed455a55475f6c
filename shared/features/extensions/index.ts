import type { Feature } from '../../core/feature.ts';
import type { Author } from '../../model/files/record.ts';
import { hasExtensions } from './load.ts';
import { topology } from './topology.ts';

/** What the bucket reports has happened already, and hooks ran on an upload when its URL was signed. */
function isReport({ source, caller }: Author): boolean {
  return source === 'bucket' || (source === 'upload' && caller.type === 'system');
}

/** Loads the deployer's own code, and runs its hooks. */
export const extensions: Feature = {
  topology,
  async beforeWrite(write) {
    const { services, author, plan } = write;
    if (!hasExtensions(services) || isReport(author) || plan.silent) return plan;
    return (await import('./before.ts')).beforeFileWrite(write);
  },
  wantsEvent: hasExtensions,
};
