import type { FieldDefinition } from '../../contract/fields.ts';
import type { Fault } from '../../util/errors.ts';
import type { Config } from '../config/config.ts';
import type { Entry } from '../values/value.ts';

/** Why an entry does not fit its field. `field` names a record's part. */
export type Misfit = Fault;

export interface ParseContext {
  by: string | null;
  at: string;
  /** Images that the entries refer to, by id. They are stored before the write. */
  images: Map<string, string>;
  /** What the field holds now. */
  existing: Entry[];
}

/** What one type of field does with a single entry. */
export interface FieldType<F extends FieldDefinition, E extends Entry = Entry> {
  /** Brings input into the stored form, or throws `BadValue`. */
  parse(input: unknown, field: F, context: ParseContext): E;
  /** Holds an entry to the field's rules: to refuse a new one, and to flag a stored one. */
  check?(entry: E, field: F, config: Config): Misfit | undefined;
  /** The entry as it is answered, where that differs from how it is stored. */
  present?(entry: E, field: F, url: string): Entry;
  /** What is wrong with the definition itself. */
  validate?(field: F): Fault[];
  jsonSchema(field: F): Record<string, unknown>;
}
