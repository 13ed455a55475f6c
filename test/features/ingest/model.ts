import { SendMessageCommand, SQSClient } from '@aws-sdk/client-sqs';
import * as fc from 'fast-check';
import { expect } from 'vitest';
import { nameIn } from '../../../local/cloud/names.ts';
import { copyObject, keysUnder, moveObject, passTime } from '../../support/files.ts';

const PATHS = ['a', 'b', 'c', 'd/a', 'd/b', 'd/e/a', 'f/g'];
const KINDS = ['put', 'move', 'move', 'copy', 'delete', 'api move', 'api copy', 'api delete'];

const action = fc.record({ kind: fc.constantFrom(...KINDS), from: fc.nat(), to: fc.nat() });
const scenario = fc.record({
  bursts: fc.array(fc.array(action, { minLength: 2, maxLength: 5 }), { minLength: 2, maxLength: 3 }),
  order: fc.array(fc.nat(), { minLength: 31, maxLength: 31 }),
});

/** Takes the events that S3 has sent out of the queue's reach, so that the test can deliver them as it likes. */
function divertEvents(system) {
  const { messages } = system.cloud;
  const diverted = [];
  const send = messages.send;
  messages.send = (queue, body, delay) =>
    body.includes('"aws.s3"') ? diverted.push(body) : send.call(messages, queue, body, delay);
  return () => {
    messages.send = send;
    return diverted;
  };
}

/** What the bucket holds, by path: content, and the id and label of the file where the model can know them. */
class Model {
  files = new Map();
  /** Every content that a labelled file has had, by label. */
  contentsOf = new Map();
  /** The paths of this burst. Events cannot tell apart two things that were done to one path. */
  touched = new Set();
  /** Contents that were put in this burst. No record has them yet, so a move of one has no twin. */
  unseen = new Set();
  serial = 0;
  /** What was done, for the message of a failure. */
  log = [];

  constructor(system, root) {
    Object.assign(this, { system, root });
  }

  pick(number, wanted) {
    const paths = PATHS.map((path) => `${this.root}${path}`).filter(wanted);
    return paths[number % paths.length];
  }

  isAlone(content) {
    return [...this.files.values()].filter((file) => file.content === content).length === 1;
  }

  async put(path) {
    const content = `${this.root} ${this.serial++}`;
    const before = this.touched.has(path) ? undefined : this.files.get(path);
    this.log.push(`put ${path} ${content}`);
    await this.system.putObject(path, content);
    // A re-upload keeps the values, so the path's label now belongs with this content too.
    for (const label of this.labelsAt.get(path) ?? []) this.contentsOf.get(label).add(content);
    this.files.set(path, { ...before, content });
    this.unseen.add(content);
    this.touched.add(path);
  }

  async apply({ kind, from: fromNumber, to: toNumber }) {
    if (kind === 'put') return this.put(this.pick(toNumber, () => true));
    const byApi = kind.startsWith('api');
    const from = this.pick(fromNumber, (path) => this.files.has(path) && !(byApi && this.touched.has(path)));
    const to = this.pick(toNumber, (path) => !this.files.has(path) && !this.touched.has(path));
    if (!from || !to) return;
    this.log.push(`${kind} ${from} ${kind.endsWith('delete') ? '' : to}`);
    const source = this.files.get(from);
    const isTraceable = !this.unseen.has(source.content) && !this.copied.has(source.content);
    const isCertain = byApi || (isTraceable && this.isAlone(source.content));
    const params = { id: source.id };
    const { files } = this.system.api;

    if (kind === 'api move') await files.move({ params, body: { path: to } });
    if (kind === 'api copy') await files.copy({ params, body: { path: to } });
    if (kind === 'api delete') await files.delete({ params });
    if (kind === 'move') await moveObject(this.system, from, to);
    if (kind === 'copy') await copyObject(this.system, from, to);
    if (kind === 'delete') await this.system.deleteObject(from);

    if (byApi && kind !== 'api delete') this.labelsAt.set(to, [source.label]);
    if (!kind.endsWith('copy')) this.files.delete(from);
    if (kind.endsWith('move')) this.files.set(to, isCertain ? source : { content: source.content });
    if (kind.endsWith('copy'))
      this.files.set(to, { content: source.content, label: byApi ? source.label : undefined });
    if (kind.endsWith('copy')) this.copied.add(source.content);
    if (!byApi) this.involved.push({ from, to, content: source.content });
    this.touched.add(from).add(to);
  }

  /** A source that is put again, or copied, before its move's events have come leaves them open to two readings. */
  forgetUncertain() {
    for (const { from, content } of this.involved) {
      const isOpen =
        (this.files.has(from) && this.files.get(from).content !== content) || this.copied.has(content);
      for (const [path, file] of this.files) {
        if (isOpen && this.touched.has(path) && file.content === content) this.files.set(path, { content });
      }
    }
    for (const [path, file] of this.files) {
      if (this.involved.some(({ from, content }) => from === path && content !== file.content)) {
        this.files.set(path, { content: file.content });
      }
    }
  }

  /** Compares, and then gives every file a label of its own. */
  async checkAndLabel() {
    const { system, root } = this;
    const records = await system.searchAll({ folder: root });
    expect(records.map(({ path }) => path)).toEqual(await keysUnder(system, root));
    expect(records.map(({ path }) => path)).toEqual([...this.files.keys()].sort());
    this.labelsAt = new Map();
    for (const record of records) {
      const { content, id = record.id, label = record.fields.label } = this.files.get(record.path);
      expect(record).toMatchObject({ id, size: content.length });
      expect(record.fields.label).toBe(label);
      if (label) expect([...this.contentsOf.get(label)]).toContain(content);

      const fresh = `label ${this.serial++}`;
      await system.change(record, { set: { label: fresh } });
      this.contentsOf.set(fresh, new Set([content]));
      this.labelsAt.set(record.path, [fresh]);
      this.files.set(record.path, { content, id, label: fresh });
    }
    this.touched.clear();
    this.unseen.clear();
    this.involved = [];
  }

  labelsAt = new Map();
  involved = [];
  /** Contents that more than one file has had. */
  copied = new Set();
}

/** Random bursts of work on a bucket, each followed by its events, twice and in any order. */
export async function checkAgainstModel(system, { seed, numRuns }) {
  await system.defineSchema([{ key: 'label', type: 'string' }]);
  const sqs = new SQSClient(system.awsSettings);
  const QueueUrl = nameIn(system.awsSettings.endpoint, { type: 'queue', name: 'ingest' });
  let round = 0;
  const property = fc.asyncProperty(scenario, async ({ bursts, order }) => {
    const model = new Model(system, `model-${seed}-${round++}/`);
    const opening = [0, 1, 3].map((to) => ({ kind: 'put', from: 0, to }));
    for (const burst of [opening, ...bursts]) {
      const restore = divertEvents(system);
      try {
        for (const step of burst) await model.apply(step);
      } finally {
        const events = restore();
        const shuffled = [...events, ...events]
          .map((MessageBody, index) => ({ MessageBody, rank: order[index % order.length] }))
          .sort((left, right) => left.rank - right.rank);
        for (const { MessageBody } of shuffled)
          await sqs.send(new SendMessageCommand({ QueueUrl, MessageBody }));
      }
      model.forgetUncertain();
      await passTime(system);
      await model.checkAndLabel().catch((error) => {
        throw new Error(model.log.join('\n'), { cause: error });
      });
      model.log.push('(events)');
    }
  });
  await fc.assert(property, { seed, numRuns, endOnFailure: true });
  expect((await system.api.system.status()).deadLetters).toBe(0);
}
