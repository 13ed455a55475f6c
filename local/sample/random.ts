import { hash } from 'node:crypto';

/** Choices that depend only on the name, so that the sample is the same wherever it is made. */
export class Dice {
  readonly #name: string;
  #throws = 0;

  constructor(name: string) {
    this.#name = name;
  }

  between(least: number, most: number): number {
    return (
      least + (hash('md5', `${this.#name} ${this.#throws++}`, 'buffer').readUInt32BE() % (most - least + 1))
    );
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.between(0, choices.length - 1)] as T;
  }
}
