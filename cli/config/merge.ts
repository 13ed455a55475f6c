import type { Item } from '../../shared/tooling/config-folder.ts';
import type { Baseline } from './baseline.ts';
import { fingerprint, type Hashes, joinParts, type Named, partsOf } from './parts.ts';

export type Side = 'local' | 'server';
export type Action = 'created' | 'updated' | 'deleted';

export interface Change {
  name: string;
  action: Action;
}

export interface Conflict {
  name: string;
  local: Action;
  server: Action;
}

function actionOf(before: string | undefined, after: string | undefined): Action {
  if (after === undefined) return 'deleted';
  return before === undefined ? 'created' : 'updated';
}

/** Merges the server's items into the folder's, and notes what became of each. */
export class Merge {
  /** The server's changes that go into the files. */
  readonly taken: Change[] = [];
  /** The folder's changes that the server does not have yet. */
  readonly kept: Change[] = [];
  readonly conflicts: Conflict[] = [];
  readonly #baseline: Baseline;
  readonly #server: Hashes;
  readonly #prefer: Side | undefined;

  /** `server` describes the items as the server has them now, before any hook. */
  constructor(baseline: Baseline, server: Hashes, prefer?: Side) {
    this.#baseline = baseline;
    this.#server = server;
    this.#prefer = prefer;
  }

  items(local: Named<Item>, incoming: Named<Item>): Item[] {
    return [...new Set([...incoming.keys(), ...local.keys()])]
      .map((name) => this.#item(name, local.get(name), incoming.get(name)))
      .filter((item) => item !== undefined);
  }

  /** For a file that the folder lacks, which says nothing about its items. */
  takeAll(incoming: Named<Item>): Item[] {
    for (const name of incoming.keys()) this.taken.push({ name, action: 'created' });
    return [...incoming.values()];
  }

  #item(name: string, local: Item | undefined, incoming: Item | undefined): Item | undefined {
    const [ours, theirs] = [partsOf(name, local), partsOf(name, incoming)];
    if (!ours || !theirs) return this.#choose(name, local, incoming);

    const takesOrder = this.#isReordered(theirs) && !this.#isReordered(ours);
    const [first, second] = takesOrder || this.#isUntouched(name, local) ? [theirs, ours] : [ours, theirs];
    const merged: Named = new Map();
    for (const part of new Set([...first.keys(), ...second.keys()])) {
      const value = this.#choose(part, ours.get(part), theirs.get(part));
      if (value !== undefined) merged.set(part, value);
    }
    return joinParts(name, merged);
  }

  #isUntouched(name: string, local: unknown): boolean {
    return fingerprint(local) === this.#baseline.files[name];
  }

  #isReordered(parts: Named): boolean {
    const { files } = this.#baseline;
    const before = Object.keys(files).filter((name) => parts.has(name));
    return [...parts.keys()].filter((name) => name in files).some((name, index) => name !== before[index]);
  }

  #choose<T>(name: string, local: T, incoming: T): T {
    const [ours, theirs, before] = [fingerprint(local), fingerprint(incoming), this.#baseline.files[name]];
    if (ours === theirs) return local;

    const onServer = this.#server[name];
    const isSameOnServer = theirs === before || (onServer && onServer === this.#baseline.server[name]);
    let side = this.#prefer;
    if (ours === before) side = 'server';
    else if (isSameOnServer) side = 'local';

    if (side === 'server') this.taken.push({ name, action: actionOf(ours, theirs) });
    else if (side === 'local') this.kept.push({ name, action: actionOf(theirs, ours) });
    else this.conflicts.push({ name, local: actionOf(before, ours), server: actionOf(before, theirs) });
    return side === 'server' ? incoming : local;
  }
}
