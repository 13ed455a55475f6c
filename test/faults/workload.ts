import { setTimeout as sleep } from 'node:timers/promises';
import { DeleteObjectCommand, PutObjectCommand } from '@aws-sdk/client-s3';
import { seeded } from './random.ts';

const WRITERS = 32;
const TAGS_PER_FILE = 40;
const MAX_TRIES = 600;

export const FIELDS = [
  { key: 'tags', name: 'Tags', type: 'string', multiple: true },
  { key: 'effects', name: 'Effects', type: 'string', multiple: true },
  { key: 'amount', name: 'Amount', type: 'number' },
];

export const AUTOMATION = {
  name: 'Count each tag',
  trigger: { type: 'event', events: ['file.fields_changed'], fields: ['tags'] },
  steps: [{ type: 'setFields', append: { effects: ['counted'] } }],
};

/** Sends a request until it is acknowledged, as a careful client does. A refusal is final, and ends the run. */
export async function persistently(request) {
  for (let tries = 1; ; tries++) {
    try {
      return await request();
    } catch (error) {
      const status = error.status ?? error.$metadata?.httpStatusCode ?? 500;
      if ((status < 500 && status !== 429) || tries === MAX_TRIES) throw error;
      await sleep(100);
    }
  }
}

/** The writers share the files that they tag, and each sets, moves, replaces and deletes its own. */
export class Workload {
  done = 0;
  /** What was acknowledged: each tagged file's tags, and each own file's path, size and amount. */
  tagged = new Map();
  owned = [];
  #shared = [];

  constructor(system, { seed, operations }) {
    Object.assign(this, { system, seed, operations });
  }

  run() {
    return Promise.all(Array.from({ length: WRITERS }, (_, writer) => this.#write(writer)));
  }

  async #write(writer) {
    const random = seeded(this.seed, 'writer', writer);
    const mine = [];
    for (let turn = writer; turn < this.operations; turn += WRITERS) {
      const file = random.pick(mine);
      const kind = file
        ? random.pick([
            'tag',
            'tag',
            'tag',
            'tag',
            'set',
            'set',
            'set',
            'create',
            'replace',
            'move',
            'delete',
            'create',
          ])
        : 'create';
      await this.#operate(kind, { name: `op-${turn}`, turn, file, mine, random });
      this.done++;
    }
    this.owned.push(...mine);
  }

  async #operate(kind, { name, turn, file, mine, random }) {
    const change = (id, body) =>
      persistently(() => this.system.api.files.updateFields({ params: { id }, body, idempotencyKey: name }));
    if (kind === 'tag') {
      const id = await this.#sharedFile(Math.floor(turn / (3 * TAGS_PER_FILE)));
      await change(id, { append: { tags: [name] } });
      this.tagged.set(id, [...(this.tagged.get(id) ?? []), name]);
    } else if (kind === 'set') {
      await change(file.id, { set: { amount: turn } });
      file.amount = turn;
    } else if (kind === 'create') {
      const path = `own/${random.below(20)}/${name}.txt`;
      mine.push({ path, size: await this.#put(path, name, random), id: await this.#idAt(path) });
    } else if (kind === 'replace') {
      file.size = await this.#put(file.path, name, random);
    } else if (kind === 'move') {
      const path = `moved/${random.below(20)}/${name}.txt`;
      await persistently(() =>
        this.system.api.files.move({ params: { id: file.id }, body: { path }, idempotencyKey: name }),
      );
      file.path = path;
    } else {
      await persistently(() =>
        this.system.s3.send(new DeleteObjectCommand({ Bucket: this.system.bucket, Key: file.path })),
      );
      mine.splice(mine.indexOf(file), 1);
    }
  }

  #sharedFile(number) {
    const path = `shared/${number}.txt`;
    this.#shared[number] ??= this.#put(path, path, () => 0).then(() => this.#idAt(path));
    return this.#shared[number];
  }

  /** No two objects have the same content, so none can pass for a copy or a move of another. */
  async #put(Key, unique, random) {
    const Body = unique.padEnd(30 + Math.floor(random() * 500), '.');
    await persistently(() =>
      this.system.s3.send(new PutObjectCommand({ Bucket: this.system.bucket, Key, Body })),
    );
    return Body.length;
  }

  async #idAt(path) {
    return (await persistently(() => this.system.api.files.lookup({ query: { share: 'files', path } }))).id;
  }
}
