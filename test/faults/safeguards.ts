import { registerHooks } from 'node:module';

/** How to take each safeguard out of the source as it is loaded, to show that the checker would notice. */
export const SAFEGUARDS = {
  'operation-ids': ['shared/core/files/receipts.ts', 'id === operation.id', 'false'],
  'version-condition': ['shared/core/storage/file-table.ts', 'Item, ...condition }', 'Item }'],
  'failed-entries': ['shared/core/storage/bus.ts', 'answer.Entries?.[index]?.ErrorCode', 'false'],
};

export function removeSafeguard(name) {
  replaceOnLoad(...SAFEGUARDS[name]);
}

export function replaceOnLoad(file, from, to) {
  registerHooks({
    load(url, context, next) {
      const loaded = next(url, context);
      if (!url.endsWith(file)) return loaded;
      if (!String(loaded.source).includes(from)) throw new Error(`${file} no longer holds "${from}".`);
      return { ...loaded, source: String(loaded.source).replace(from, to) };
    },
  });
}
