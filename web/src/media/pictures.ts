import { useCallback, useSyncExternalStore } from 'react';
import type { File } from '../../../shared/contract/files.ts';

/** The URL of a picture, `null` if there is none, or nothing while that is not known. */
export type Picture = string | null | undefined;

export interface Wish {
  key: string;
  file: File;
}

const MOST_KEPT = 3000;

/** The pictures that are known, and which of the others the screen is waiting for. */
export class Pictures {
  readonly #known = new Map<string, { url: string | null; until: number }>();
  readonly #watched = new Map<string, { file: File; listeners: Set<() => void> }>();
  readonly #onWish: () => void;

  constructor(onWish: () => void) {
    this.#onWish = onWish;
  }

  /** What is on the screen and has no picture yet, in the order in which it came there. */
  wishes(): Wish[] {
    return [...this.#watched]
      .filter(([key]) => !this.#known.has(key))
      .map(([key, { file }]) => ({ key, file }));
  }

  /** A picture that is showing stays. Once it is off the screen, it counts only for `lifeMs`. */
  get(key: string): Picture {
    const known = this.#known.get(key);
    if (known && known.until < Date.now() && !this.#watched.has(key)) this.#forget(key);
    return this.#known.get(key)?.url;
  }

  set(key: string, url: string | null, lifeMs: number): void {
    this.#known.set(key, { url, until: Date.now() + lifeMs });
    for (const old of this.#known.keys()) {
      if (this.#known.size <= MOST_KEPT) break;
      if (!this.#watched.has(old)) this.#forget(old);
    }
    for (const listener of this.#watched.get(key)?.listeners ?? []) listener();
  }

  watch({ key, file }: Wish, listener: () => void): () => void {
    const watched = this.#watched.get(key) ?? { file, listeners: new Set() };
    this.#watched.set(key, watched);
    watched.listeners.add(listener);
    if (!this.#known.has(key)) this.#onWish();
    return () => {
      watched.listeners.delete(listener);
      if (watched.listeners.size === 0) this.#watched.delete(key);
    };
  }

  #forget(key: string): void {
    const url = this.#known.get(key)?.url;
    if (url?.startsWith('blob:')) URL.revokeObjectURL(url);
    this.#known.delete(key);
  }
}

/** Without `pictures`, the file has none. */
export function usePictureFrom(pictures: Pictures | undefined, key: string, file: File): Picture {
  // The key stands for all of the file that matters.
  const watch = useCallback(
    (listener: () => void) => pictures?.watch({ key, file }, listener) ?? (() => {}),
    [pictures, key],
  );
  return useSyncExternalStore(watch, () => (pictures ? pictures.get(key) : null));
}
