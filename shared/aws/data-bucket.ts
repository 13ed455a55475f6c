import type { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import {
  DeleteObjectCommand,
  GetObjectCommand,
  PutObjectCommand,
  paginateListObjectsV2,
} from '@aws-sdk/client-s3';
import type { Clients } from './clients.ts';

/** The bucket of Fieldstone's own data. `dataPrefixes` lists its folders. */
export class DataBucket {
  readonly name: string;
  readonly #clients: Clients;

  constructor(clients: Clients, name: string) {
    this.#clients = clients;
    this.name = name;
  }

  async put(key: string, body: string | Uint8Array): Promise<void> {
    await this.#clients.s3().send(new PutObjectCommand({ Bucket: this.name, Key: key, Body: body }));
  }

  async stream(key: string): Promise<Readable> {
    const { Body } = await this.#clients.s3().send(new GetObjectCommand({ Bucket: this.name, Key: key }));
    return Body as Readable;
  }

  async read(key: string): Promise<Buffer> {
    return buffer(await this.stream(key));
  }

  async delete(key: string): Promise<void> {
    await this.#clients.s3().send(new DeleteObjectCommand({ Bucket: this.name, Key: key }));
  }

  async *list(prefix: string): AsyncGenerator<{ key: string; modifiedAt: Date }> {
    const pages = paginateListObjectsV2(
      { client: this.#clients.s3() },
      { Bucket: this.name, Prefix: prefix },
    );
    for await (const page of pages) {
      for (const { Key, LastModified } of page.Contents ?? []) {
        if (Key && LastModified) yield { key: Key, modifiedAt: LastModified };
      }
    }
  }
}
