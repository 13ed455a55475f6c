import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { FORMAT, requireKnownFormat } from '../shared/aws/keys.ts';
import { CannotStart } from './cloud/cannot-start.ts';
import { FolderInUse, Sqlite } from './cloud/sqlite.ts';

export interface Connection {
  url: string;
  token: string;
  pid: number;
  s3: {
    endpoint: string;
    region: string;
    bucket: string;
    prefix: string;
    accessKeyId: string;
    secretAccessKey: string;
  };
  /** Where mail for the inboxes goes. */
  smtp: { host: string; port: number };
}

/** What a data folder keeps between starts, so that tokens and credentials stay the same. */
interface Identity {
  format: number;
  secret: string;
  adminToken?: string;
  /** Set if the folder began with the sample workspace. `tokens` are those of its fictional users. */
  sample?: { tokens?: Record<string, string>; complete?: boolean };
}

const LOCK_FILE = 'cloud.sqlite';

/** Names that the runner makes, and empties or overwrites. */
const OWN_NAMES = ['tmp', 'objects', 'identity.json'];

export class DataFolder {
  readonly path: string;
  readonly sqlite: Sqlite;
  #identity: Identity;

  /** Locks the folder, and removes a connection file that an earlier run left behind. */
  constructor(path: string) {
    this.path = resolve(path);
    mkdirSync(this.path, { recursive: true, mode: 0o700 });
    const names = readdirSync(this.path);
    const taken = !names.includes(LOCK_FILE) && OWN_NAMES.find((name) => names.includes(name));
    if (taken)
      throw new CannotStart(
        `${this.path} holds a "${taken}" that is not Fieldstone's. Choose another --data.`,
      );
    try {
      this.sqlite = new Sqlite(join(this.path, LOCK_FILE));
    } catch (error) {
      if (!(error instanceof FolderInUse)) throw error;
      throw new CannotStart(
        `Fieldstone is already running on ${this.path}. Stop it, or choose another --data.`,
      );
    }
    this.#removeConnection();
    this.#identity = this.#readIdentity();
  }

  get kept(): Readonly<Identity> {
    return this.#identity;
  }

  keep(changes: Partial<Identity>): void {
    this.#identity = { ...this.#identity, ...changes };
    this.#writePrivate('identity.json', this.#identity);
  }

  writeConnection(connection: Connection): void {
    this.#writePrivate('connection.json', connection);
  }

  close(): void {
    this.#removeConnection();
    this.sqlite.close();
  }

  #readIdentity(): Identity {
    const file = join(this.path, 'identity.json');
    if (!existsSync(file))
      this.#writePrivate('identity.json', { format: FORMAT, secret: randomBytes(32).toString('hex') });
    const identity: Identity = JSON.parse(readFileSync(file, 'utf8'));
    requireKnownFormat(identity.format, 'The data folder');
    return identity;
  }

  #removeConnection(): void {
    rmSync(join(this.path, 'connection.json'), { force: true });
  }

  /** Renamed into place, so that a reader never sees half of it. */
  #writePrivate(name: string, content: unknown): void {
    const file = join(this.path, name);
    writeFileSync(`${file}.new`, `${JSON.stringify(content, null, 2)}\n`, { mode: 0o600 });
    renameSync(`${file}.new`, file);
  }
}
