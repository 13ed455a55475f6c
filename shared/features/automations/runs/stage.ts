import type { FieldChanges } from '../../../contract/values.ts';
import type { Author, FileState } from '../../../model/files/record.ts';
import type { StoredRun } from './run.ts';

/** Works out a change from the latest state of a file. Answering nothing leaves the file alone. */
export type ChangesFor = (file: FileState) => FieldChanges | undefined | Promise<FieldChanges | undefined>;

/** Something that a step does to the world, described for a dry run. */
export interface Action {
  action: string;
  [particular: string]: unknown;
}

/** Where the steps of a run take effect: in the real world, or in a rehearsal that changes nothing. */
export interface Stage {
  kind: 'real' | 'dry' | 'blocking';
  /** After this time, long steps make a pause and go on in another invocation. */
  deadline: number;
  readFile(id: string): Promise<FileState | undefined>;
  changeFields(id: string, author: Author, changesFor: ChangesFor): Promise<FileState>;
  /** Carries an action out. A dry run notes it instead, and answers `pretended`. */
  perform<T>(action: Action, act: () => Promise<T>, pretended: T): Promise<T>;
  /** Takes runs as far as they go without waiting, and answers them as they are then. */
  call(runs: StoredRun[]): Promise<StoredRun[]>;
  checkpoint(run: StoredRun): Promise<void>;
}
