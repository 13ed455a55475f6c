/** Why an entry cannot be read as its type. */
export class BadValue extends Error {
  readonly code: string;
  /** The part of a record that is at fault. */
  readonly part: string | undefined;

  constructor(code: string, detail: string, part?: string) {
    super(detail);
    this.code = code;
    this.part = part;
  }
}
