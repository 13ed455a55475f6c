import { createClient } from '../../shared/contract/sdk.ts';
import { messageOf } from '../../shared/util/errors.ts';
import type { DataFolder } from '../data-folder.ts';

/** Sets the sample up, or goes on where an earlier start left off. Its files arrive while requests are served. */
export async function continueSample(
  folder: DataFolder,
  connection: { url: string; token: string },
  signal: AbortSignal,
  retries: number,
): Promise<void> {
  if (!folder.kept.sample || folder.kept.sample.complete) return;
  const { configureSample, uploadSample } = await import('./seed.ts');
  const client = createClient({ ...connection, retries });
  const tokens = folder.kept.sample.tokens ?? (await configureSample(client));
  folder.keep({ sample: { tokens } });
  uploadSample(client).then(
    () => folder.keep({ sample: { tokens, complete: true } }),
    (error) => signal.aborted || console.error(`The sample's files are not all there: ${messageOf(error)}`),
  );
}
