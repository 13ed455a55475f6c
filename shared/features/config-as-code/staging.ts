import type { Portable, Push, Services } from '../../core/services.ts';
import type { Configuration } from '../../core/storage/config-store.ts';
import { Viewer } from '../../model/access/viewer.ts';
import type { Config, ConfigEdit } from '../../model/config/config.ts';
import type { Caller } from '../../model/files/caller.ts';

/** A configuration whose changes all go into one edit. A change that throws leaves no trace in it. */
export function stagedIn(edit: ConfigEdit): Configuration {
  const read = async (): Promise<Config> => edit.edit();
  return {
    current: read,
    latest: read,
    publishOutbox: async () => {},
    async change(_user, change) {
      const step = edit.edit();
      const result = await change(step);
      edit.absorb(step);
      return result;
    },
  };
}

/** What an item of a push is applied with. */
export interface Stage {
  push: Push;
  /** The items of its collection before it, as a pull has them, or else as a backup does. */
  existing: Record<string, object>;
}

/**
 * Gives each item a snapshot of the edit and a way back, which costs a copy of its collection.
 * Independent items that follow each other share one, or a push of many would take quadratic time.
 */
export function staging(
  services: Services,
  caller: Caller,
  edit: ConfigEdit,
  notices: string[],
): (portable: Portable<unknown>) => Stage {
  let last: { portable: Portable<unknown>; stage: Stage } | undefined;
  return (portable) => {
    if (portable.independent && last?.portable === portable) return last.stage;
    const config = stagedIn(edit);
    if (portable.independent) config.change = async (_user, change) => change(edit);
    const viewer = new Viewer(edit.edit(), caller);
    const existing = { ...portable.read(viewer.config, true), ...portable.read(viewer.config, false) };
    last = { portable, stage: { push: { services: { ...services, config }, viewer, notices }, existing } };
    return last.stage;
  };
}
