import type { Services } from '../../../core/services.ts';
import type { Config } from '../../../model/config/config.ts';
import { collectionsOf, type FieldstoneEvent } from '../../../model/files/event.ts';
import { layoutOf } from '../../../model/schema/layout.ts';
import { afterHooks, inScope } from '../../extensions/load.ts';
import { newRun, type StoredRun } from '../runs/run.ts';

/** An `after` hook is a run of one step, which makes it as durable as any automation. */
export async function afterRuns(
  services: Services,
  config: Config,
  event: FieldstoneEvent,
): Promise<StoredRun[]> {
  const hooks = await afterHooks(services);
  if (hooks.length === 0) return [];
  const categories = event.file ? layoutOf(config, event.file).categories : [];
  const occasion = {
    type: event.type,
    categories: categories.map(({ definition }) => definition.key),
    collections: collectionsOf(event),
  };
  return hooks
    .filter(
      ({ name, hook }) =>
        inScope(hook, occasion) && !event.causes.some(({ automation }) => automation === name),
    )
    .map(({ name }) =>
      newRun(
        config,
        {
          key: name,
          name,
          enabled: true,
          trigger: { type: 'manual' },
          runAs: event.user === null ? 'system' : 'user',
          steps: [{ type: 'extension', name }],
        },
        event,
      ),
    );
}
