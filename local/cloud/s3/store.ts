import { randomBytes, randomUUID } from 'node:crypto';
import { buckets } from '../../../shared/app.ts';
import type { BucketDefinition, BucketName } from '../../../shared/aws/topology/resources.ts';
import type { Buses } from '../eventbridge.ts';
import { ACCOUNT, arns, localName } from '../names.ts';
import type { Sqlite } from '../sqlite.ts';
import { type Content, Contents } from './contents.ts';

export interface Location {
  bucket: string;
  key: string;
}

export interface AclGrant {
  permission: string;
  type: string;
  grantee: string;
}

export interface Description {
  headers: Record<string, string>;
  tags: Record<string, string>;
  /** The headers that name a KMS key. Nothing is encrypted here. */
  encryption?: Record<string, string>;
  acl?: AclGrant[];
}

/** One version of an object. A delete marker has no file. */
export interface Version extends Location, Omit<Content, 'file'> {
  sequence: number;
  versionId: string;
  file: string | null;
  /** A `Description` as JSON. */
  description: string;
  modifiedAt: number;
  /** When a newer version came. It is `null` for the latest. */
  replacedAt: number | null;
}

const EMPTY_MD5 = 'd41d8cd98f00b204e9800998ecf8427e';

/** Versioned buckets. A change and its event are stored in one transaction. */
export class ObjectStore {
  readonly sqlite: Sqlite;
  readonly contents: Contents;
  readonly buckets: Map<string, BucketDefinition>;
  readonly #buses: Buses;

  constructor(sqlite: Sqlite, buses: Buses, folder: string) {
    this.sqlite = sqlite;
    this.#buses = buses;
    this.contents = new Contents(folder);
    const names = Object.keys(buckets) as BucketName[];
    this.buckets = new Map(names.map((name) => [localName({ type: 'bucket', name }), buckets[name]]));
    sqlite.define(`
      CREATE TABLE IF NOT EXISTS versions (
        sequence INTEGER PRIMARY KEY AUTOINCREMENT, bucket TEXT, key TEXT, versionId TEXT, file TEXT,
        size INTEGER, etag TEXT, description TEXT, modifiedAt INTEGER, replacedAt INTEGER);
      CREATE INDEX IF NOT EXISTS versionsByKey ON versions (bucket, key, sequence);
      CREATE INDEX IF NOT EXISTS currentObjects ON versions (bucket, key) WHERE replacedAt IS NULL AND file IS NOT NULL;
      CREATE TABLE IF NOT EXISTS createdBuckets (name TEXT PRIMARY KEY);
      CREATE TABLE IF NOT EXISTS suspendedBuckets (name TEXT PRIMARY KEY);
      CREATE TABLE IF NOT EXISTS uploads (id TEXT PRIMARY KEY, bucket TEXT, key TEXT, description TEXT, startedAt INTEGER);
      CREATE TABLE IF NOT EXISTS parts (
        upload TEXT, number INTEGER, file TEXT, size INTEGER, etag TEXT, PRIMARY KEY (upload, number))`);
    for (const { name } of sqlite.all<{ name: string }>('SELECT name FROM createdBuckets'))
      this.createBucket(name);
  }

  /** It is like the bucket `files`, and can be connected as a share. */
  createBucket(name: string): void {
    if (this.buckets.has(name)) return;
    this.sqlite.run('INSERT OR IGNORE INTO createdBuckets VALUES (?)', name);
    this.buckets.set(name, buckets.files);
    this.#buses.addShareBucket(name);
  }

  isVersioned(bucket: string): boolean {
    return !this.sqlite.get('SELECT name FROM suspendedBuckets WHERE name = ?', bucket);
  }

  setVersioned(bucket: string, isVersioned: boolean): void {
    const statement = isVersioned
      ? 'DELETE FROM suspendedBuckets WHERE name = ?'
      : 'INSERT OR IGNORE INTO suspendedBuckets VALUES (?)';
    this.sqlite.run(statement, bucket);
  }

  /** The named version, or else the latest. Either may be a delete marker. */
  find({ bucket, key }: Location, versionId?: string): Version | undefined {
    return this.sqlite.get<Version>(
      'SELECT * FROM versions WHERE bucket = ?1 AND key = ?2 AND (?3 IS NULL OR versionId = ?3) ORDER BY sequence DESC LIMIT 1',
      ...[bucket, key, versionId ?? null],
    );
  }

  /** Current objects in byte order, from `prefix` on and after `after`. The caller stops where the prefix ends. */
  listFrom(bucket: string, prefix: string, after: string, limit: number): Version[] {
    return this.sqlite.all<Version>(
      `SELECT * FROM versions INDEXED BY currentObjects
       WHERE bucket = ?1 AND key >= max(?2, ?3) AND key != ?3 AND replacedAt IS NULL AND file IS NOT NULL ORDER BY key LIMIT ?4`,
      ...[bucket, prefix, after, limit],
    );
  }

  commit(
    location: Location,
    content: Content,
    description: Description,
    reason: string,
    modifiedAt = Date.now(),
  ): Version {
    // Under a KMS key, an ETag says nothing about the bytes.
    const etag = description.encryption
      ? content.etag.replace(/^\w+/, randomBytes(16).toString('hex'))
      : content.etag;
    return this.#supersede(location, () => {
      const version = this.#addVersion(location, { ...content, etag }, description, modifiedAt);
      this.#notify('Object Created', version, { size: content.size, etag }, { reason });
      return version;
    });
  }

  addDeleteMarker(location: Location): Version {
    return this.#supersede(location, () => {
      const marker = this.#addVersion(
        location,
        { file: null, size: 0, etag: EMPTY_MD5 },
        { headers: {}, tags: {} },
        Date.now(),
      );
      this.#notify(
        'Object Deleted',
        marker,
        { etag: EMPTY_MD5 },
        { reason: 'DeleteObject', 'deletion-type': 'Delete Marker Created' },
      );
      return marker;
    });
  }

  deleteVersion(version: Version, reason = 'DeleteObject'): void {
    this.sqlite.transaction(() => {
      this.sqlite.run('DELETE FROM versions WHERE sequence = ?', version.sequence);
      this.sqlite.run(
        'UPDATE versions SET replacedAt = NULL WHERE sequence = ?',
        this.find(version)?.sequence ?? 0,
      );
      this.#notify('Object Deleted', version, {}, { reason, 'deletion-type': 'Permanently Deleted' });
    });
    this.contents.delete(version.file);
  }

  redescribe({ sequence }: Version, description: Description): void {
    this.sqlite.run(
      'UPDATE versions SET description = ? WHERE sequence = ?',
      JSON.stringify(description),
      sequence,
    );
  }

  /** While versioning is suspended, each new version is named `null`, and ends the last of that name. */
  #supersede(location: Location, add: () => Version): Version {
    const ended = this.isVersioned(location.bucket) ? undefined : this.find(location, 'null');
    const version = this.sqlite.transaction(() => {
      if (ended) this.sqlite.run('DELETE FROM versions WHERE sequence = ?', ended.sequence);
      return add();
    });
    this.contents.delete(ended?.file ?? null);
    return version;
  }

  #addVersion(
    { bucket, key }: Location,
    content: Pick<Version, 'file' | 'size' | 'etag'>,
    described: Description,
    at: number,
  ): Version {
    const versionId = this.isVersioned(bucket) ? randomBytes(16).toString('hex') : 'null';
    const description = JSON.stringify(described);
    // S3 keeps whole seconds.
    const modifiedAt = at - (at % 1000);
    this.sqlite.run(
      'UPDATE versions SET replacedAt = coalesce(replacedAt, ?) WHERE sequence = ?',
      Date.now(),
      this.find({ bucket, key })?.sequence ?? 0,
    );
    const sequence = this.sqlite.run(
      'INSERT INTO versions VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, NULL)',
      ...[bucket, key, versionId, content.file, content.size, content.etag, description, modifiedAt],
    );
    return { ...content, sequence, bucket, key, versionId, description, modifiedAt, replacedAt: null };
  }

  #notify(
    type: string,
    { bucket, key, versionId, sequence }: Version,
    object: object,
    details: object,
  ): void {
    if (!this.buckets.get(bucket)?.events) return;
    const sequencer = sequence.toString(16).toUpperCase().padStart(18, '0');
    this.#buses.put('default', {
      source: 'aws.s3',
      'detail-type': type,
      resources: [arns.bucket(bucket)],
      detail: {
        version: '0',
        bucket: { name: bucket },
        object: { key, ...object, 'version-id': versionId, sequencer },
        'request-id': randomUUID(),
        requester: ACCOUNT,
        ...details,
      },
    });
  }
}
