/** A list that is longer than this is slower than a string of bits. */
const MAX_LISTED = 300;

/** A set of rows, by their slots. Its bits are in the order of DuckDB's type BIT. */
export class Slots {
  readonly op = 'slots';
  readonly #bytes: Uint8Array;

  constructor(bytes: Uint8Array = new Uint8Array()) {
    this.#bytes = bytes;
  }

  static of(slots: number[]): Slots {
    const last = slots.reduce((most, slot) => Math.max(most, slot), -1);
    const bytes = new Uint8Array((last + 8) >> 3);
    for (const slot of slots) bytes[slot >> 3] = (bytes[slot >> 3] ?? 0) | (0x80 >> (slot & 7));
    return new Slots(bytes);
  }

  get byteLength(): number {
    return this.#bytes.length;
  }

  has(slot: number): boolean {
    return ((this.#bytes[slot >> 3] ?? 0) & (0x80 >> (slot & 7))) !== 0;
  }

  #padded(length: number): Uint8Array {
    const bytes = new Uint8Array(Math.max(length, this.#bytes.length));
    bytes.set(this.#bytes);
    return bytes;
  }

  or(other: Slots): Slots {
    if (other.byteLength > this.byteLength) return other.or(this);
    if (other.byteLength === 0) return this;
    const [bytes, others] = [this.#bytes.slice(), other.#bytes];
    for (let at = 0; at < others.length; at++) bytes[at] = (bytes[at] ?? 0) | (others[at] ?? 0);
    return new Slots(bytes);
  }

  and(other: Slots): Slots {
    const [bytes, others] = [this.#bytes.slice(0, other.byteLength), other.#bytes];
    for (let at = 0; at < bytes.length; at++) bytes[at] = (bytes[at] ?? 0) & (others[at] ?? 0);
    return new Slots(bytes);
  }

  without(other: Slots): Slots {
    if (other.byteLength === 0) return this;
    const [bytes, others] = [this.#bytes.slice(), other.#bytes];
    for (let at = 0; at < bytes.length; at++) bytes[at] = (bytes[at] ?? 0) & ~(others[at] ?? 0);
    return new Slots(bytes);
  }

  /** Nothing if there are too many to list. */
  #listed(): number[] | undefined {
    const slots: number[] = [];
    for (let at = 0; at < this.#bytes.length && slots.length <= MAX_LISTED; at++) {
      if (this.#bytes[at] === 0) continue;
      for (let slot = at * 8; slot < at * 8 + 8; slot++) if (this.has(slot)) slots.push(slot);
    }
    return slots.length <= MAX_LISTED ? slots : undefined;
  }

  /** Holds for these rows, in a table of so many. */
  sql(rows: number): string {
    const listed = this.#listed();
    if (listed) return slotsSql(listed, rows);
    const bits = Buffer.from(this.#padded((rows + 7) >> 3).buffer).toString('base64');
    return `(get_bit(from_base64('${bits}')::BIT, slot) = 1)`;
  }
}

export function slotsSql(slots: number[], rows: number): string {
  if (slots.length > MAX_LISTED) return Slots.of(slots).sql(rows);
  return slots.length > 0 ? `(slot IN (${slots.join(',')}))` : 'false';
}
