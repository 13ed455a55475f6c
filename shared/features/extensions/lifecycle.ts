import type { Services } from '../../core/services.ts';
import { viewerOf } from '../../model/access/viewer.ts';
import { SYSTEM } from '../../model/files/caller.ts';
import { extensionsOf, hasExtensions } from './load.ts';
import type { Extension, ExtensionContext } from './types.ts';

const starts = new WeakMap<Services, Promise<void>>();

async function forEach(
  services: Services,
  call: (extension: Extension, context: ExtensionContext) => unknown,
): Promise<void> {
  const { contextFor } = await import('./context.ts');
  const system = viewerOf(await services.config.current(), SYSTEM);
  for (const extension of await extensionsOf(services))
    await call(extension, contextFor(services, extension, system, { readOnly: true }));
}

/** Until the `start` hooks have succeeded, each invocation tries them and fails with them. */
export async function startExtensions(services: Services): Promise<void> {
  if (!hasExtensions(services)) return;
  const started =
    starts.get(services) ?? forEach(services, (extension, context) => extension.start?.(context));
  starts.set(services, started);
  await started.catch((error) => {
    starts.delete(services);
    throw error;
  });
}

/** Logs an error of ours, and shows it to the extensions. It never throws. */
export async function reportError(
  services: Services,
  message: string,
  details: { error: unknown; [name: string]: unknown },
): Promise<void> {
  services.log.error(message, details);
  if (!hasExtensions(services)) return;
  await forEach(services, (extension, context) => extension.error?.(details.error, context)).catch((error) =>
    services.log.error('An error hook failed.', { error }),
  );
}
