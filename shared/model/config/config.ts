import * as z from 'zod';
import { own } from '../../util/collections.ts';
import { decodeCursor, type Page, type PageRequest, toPage } from '../../util/pages.ts';

/** A named part of the configuration. The feature that owns it declares it. */
export interface Section<T> {
  name: string;
  empty: T;
}

/** A section of things that users name by key. */
export type Collection<T> = Section<Record<string, T>>;

export function section<T>(name: string, empty: T): Section<T> {
  return { name, empty };
}

export function collection<T>(name: string): Collection<T> {
  return { name, empty: {} };
}

/** The whole configuration at one version. It never changes, so what is derived from it can be kept. */
export class Config {
  readonly version: number;
  protected readonly sections: Map<string, unknown>;

  constructor(version: number, sections: Map<string, unknown>) {
    this.version = version;
    this.sections = sections;
  }

  get<T>(part: Section<T>): T {
    return this.#peek(part);
  }

  #peek<T>({ name, empty }: Section<T>): T {
    return (this.sections.get(name) as T | undefined) ?? empty;
  }

  find<T>(items: Collection<T>, key: string): T | undefined {
    return own(this.#peek(items), key);
  }

  all<T>(items: Collection<T>): T[] {
    return Object.values(this.#peek(items));
  }

  /** One page of a collection, in the order of its keys. */
  page<T>(items: Collection<T>, { limit, cursor }: PageRequest, keep?: (item: T) => boolean): Page<T> {
    const after = decodeCursor(cursor, z.string());
    const entries = Object.entries(this.get(items))
      .filter(([key, item]) => (after === undefined || key > after) && (keep?.(item) ?? true))
      .sort(([left], [right]) => (left < right ? -1 : 1));
    const page = toPage(entries, limit, ([key]) => key);
    return { ...page, items: page.items.map(([, item]) => item) };
  }

  edit(): ConfigEdit {
    return new ConfigEdit(this.version, new Map(this.sections));
  }
}

export interface ConfigChange {
  collection: string;
  key: string;
  action: 'created' | 'updated' | 'deleted';
}

/** An event to publish once the edit is committed, without the parts that the store fills in. */
export type Announcement =
  | ({ type: 'config.changed' } & ConfigChange)
  | { type: 'schema.promoted'; version: number; changes: ConfigChange[] };

/** A change being put together. It reads as the configuration that it will become. */
export class ConfigEdit extends Config {
  readonly changed = new Map<string, unknown>();
  readonly announcements: Announcement[] = [];
  /** The collections that this edit has copied and shown to nobody. It changes those in place. */
  readonly #private = new Set<string>();

  override get<T>(part: Section<T>): T {
    this.#private.delete(part.name);
    return super.get(part);
  }

  override edit(): ConfigEdit {
    this.#private.clear();
    return super.edit();
  }

  #writable<T>(items: Collection<T>): Record<string, T> {
    if (!this.#private.has(items.name)) this.set(items, { ...this.get(items) });
    this.#private.add(items.name);
    return super.get(items);
  }

  /** Replaces a section without announcing it. */
  set<T>({ name }: Section<T>, value: T): void {
    this.#private.delete(name);
    this.sections.set(name, value);
    this.changed.set(name, value);
  }

  put<T>(items: Collection<T>, key: string, item: T): void {
    const existing = this.find(items, key);
    if (JSON.stringify(existing) === JSON.stringify(item)) return;
    this.#writable(items)[key] = item;
    const action = existing === undefined ? 'created' : 'updated';
    this.announce({ type: 'config.changed', collection: items.name, key, action });
  }

  /** Answers whether there was such an item. */
  remove<T>(items: Collection<T>, key: string): boolean {
    if (this.find(items, key) === undefined) return false;
    delete this.#writable(items)[key];
    this.announce({ type: 'config.changed', collection: items.name, key, action: 'deleted' });
    return true;
  }

  /** Takes over what was done in an edit of this edit. */
  absorb(step: ConfigEdit): void {
    step.#private.clear();
    for (const [name, value] of step.changed) this.set({ name, empty: value }, value);
    this.announcements.push(...step.announcements);
  }

  announce(announcement: Announcement): void {
    this.announcements.push(announcement);
  }
}
