import * as fc from 'fast-check';
import { expect } from 'vitest';
import { copyObject, holdEvents, keysUnder, moveObject, passTime } from '../../support/files.ts';

const PATHS = ['a', 'b', 'c', 'd/a', 'd/b', 'd/e/a', 'f/g'].map((path) => `${path}.txt`);
const BACKUPS = ['~', '.bak', '___jb_old___'];
const KINDS = [
  ...['put', 'move', 'move', 'copy', 'delete', 'api move', 'api copy', 'api delete'],
  ...['save', 'move and put', 'put and move', 'rename folder', 'put after delete'],
];

const action = fc.record({ kind: fc.constantFrom(...KINDS), from: fc.nat(), to: fc.nat() });
const scenario = fc.record({
  bursts: fc.array(fc.array(action, { minLength: 2, maxLength: 5 }), { minLength: 2, maxLength: 3 }),
  order: fc.array(fc.nat(), { minLength: 31, maxLength: 31 }),
});

/**
 * What people did, file by file. A file has its `content`, and the `label` that a person gave it or its original.
 * It has an `id` for as long as the bucket's history leaves no doubt which file it is.
 */
class Model {
  files = new Map();
  /** Files that were deleted in this burst, and those of the burst before by their paths. */
  deleted = [];
  deletedBefore = new Map();
  /** The paths of this burst. The API is used only on others, since its caller must know the file. */
  touched = new Set();
  /** Contents that more than one file has had. Which of those a new object came from can be open. */
  shared = new Set();
  /** The labels of the files that have had each content. */
  labelsOf = new Map();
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

  isVacant = (path) => !this.files.has(path) && !this.touched.has(path);

  async put(path, file = this.files.get(path)) {
    const content = `${this.root} ${this.serial++}`;
    this.log.push(`put ${path} ${content}`);
    await this.system.putObject(path, content);
    this.labelsOf.set(content, new Set(file?.label ? [file.label] : []));
    this.files.set(path, { ...file, content, isRewritten: file?.hasMoved });
    this.touched.add(path);
  }

  async move(from, to) {
    this.log.push(`move ${from} ${to}`);
    await moveObject(this.system, from, to);
    const file = this.files.get(from);
    this.files.delete(from);
    // Moved, replaced and moved again before any look, it has neither its path nor its bytes. Its values go to the trash.
    const isOpen = file.isOpen || file.isRewritten || this.shared.has(file.content);
    this.files.set(to, { ...file, hasMoved: true, isOpen });
    this.touched.add(from).add(to);
  }

  /** An editor puts the old content aside, writes the new, and may remove its backup. */
  async save(path, number) {
    const [file, backup] = [this.files.get(path), `${path}${BACKUPS[number % BACKUPS.length]}`];
    if (this.files.has(backup)) return;
    this.log.push(`save ${path} by way of ${backup}`);
    await moveObject(this.system, path, backup);
    // If the backup is gone and a twin's copy turns up, nothing says which of the two was saved and which moved.
    await this.put(path, { ...file, mayBeOffered: number % 2 === 0 && this.shared.has(file.content) });
    if (number % 2 === 0) await this.system.deleteObject(backup);
    else this.files.set(backup, { content: file.content, isOpen: true });
    this.shared.add(file.content);
    this.touched.add(backup);
  }

  async apply({ kind, from: fromNumber, to: toNumber }) {
    const isUntouched = (path) => this.files.has(path) && !this.touched.has(path);
    if (kind === 'put') {
      const path = this.pick(toNumber, () => true);
      // A delete and a put at once are how some editors save, so either reading is right.
      const deleted = this.files.has(path) ? undefined : this.deleted.findLast((file) => file.path === path);
      if (deleted) this.shared.add(deleted.content);
      return this.put(path, deleted ? { label: deleted.label, isOpen: true } : this.files.get(path));
    }
    if (kind === 'put after delete') {
      const path = this.pick(toNumber, (each) => this.isVacant(each) && this.deletedBefore.has(each));
      return path && this.put(path, { mustBeOffered: this.deletedBefore.get(path).label });
    }
    if (kind === 'rename folder') {
      const paths = [...this.files.keys()].filter((path) => path.startsWith(`${this.root}d/`));
      const folder = `${this.root}renamed-${this.serial++}/`;
      for (const path of paths) await this.move(path, path.replace(`${this.root}d/`, folder));
      return;
    }

    const needsKnownFile = kind.startsWith('api') || ['save', 'move and put'].includes(kind);
    const from = this.pick(fromNumber, needsKnownFile ? isUntouched : (path) => this.files.has(path));
    const to = this.pick(toNumber, this.isVacant);
    if (!from || !to) return;
    if (kind === 'save') return this.save(from, toNumber);
    if (kind === 'put and move') await this.put(from);
    if (['move', 'put and move', 'move and put'].includes(kind)) {
      await this.move(from, to);
      return kind === 'move and put' ? this.put(from, { isOpen: this.files.get(to).isOpen }) : undefined;
    }
    await this.applyOther(kind, from, to);
  }

  async applyOther(kind, from, to) {
    this.log.push(`${kind} ${from} ${kind.endsWith('delete') ? '' : to}`);
    const source = this.files.get(from);
    const params = { id: source.id };
    const { files } = this.system.api;
    if (kind === 'api move') await files.move({ params, body: { path: to } });
    if (kind === 'api copy') await files.copy({ params, body: { path: to } });
    if (kind === 'api delete') await files.delete({ params });
    if (kind === 'copy') await copyObject(this.system, from, to);
    if (kind === 'delete') await this.system.deleteObject(from);

    if (!kind.endsWith('copy')) this.files.delete(from);
    if (kind.endsWith('delete')) this.deleted.push({ ...source, path: from });
    if (kind === 'api move') this.files.set(to, source);
    if (kind.endsWith('copy')) {
      this.files.set(to, { content: source.content, label: source.label, isOpen: kind === 'copy' });
      this.shared.add(source.content);
    }
    this.touched.add(from).add(to);
  }

  /** A file whose content was copied before it went leaves two objects, of which either may be the move's. */
  isOpen({ content, isOpen }, path) {
    return (
      isOpen ||
      (this.shared.has(content) && this.touched.has(path) && this.startedAt.get(path)?.content !== content)
    );
  }

  /** Each value is on the right file, in the trash or offered by a flag, and never silently on another file. */
  async check() {
    const { system, root } = this;
    const records = await system.searchAll({ folder: root });
    expect(records.map(({ path }) => path)).toEqual(await keysUnder(system, root));
    expect(records.map(({ path }) => path)).toEqual([...this.files.keys()].sort());
    const trash = await system.everyPage((cursor) =>
      system.api.trash.list({ query: { share: 'files', folder: root, cursor } }),
    );
    const labelOf = new Map([...records, ...trash].map(({ id, fields }) => [id, fields.label]));

    for (const { path, id, size, fields, flags } of records) {
      const file = this.files.get(path);
      expect(size).toBe(file.content.length);
      if (fields.label) expect([...this.labelsOf.get(file.content)], path).toContain(fields.label);
      if (this.isOpen(file, path)) continue;
      const offered = flags.flatMap(({ candidates }) =>
        candidates.map((candidate) => labelOf.get(candidate.id)),
      );
      if (file.mayBeOffered && offered.includes(file.label)) continue;
      expect({ path, id, label: fields.label }).toEqual({ path, id: file.id ?? id, label: file.label });
      if (file.mustBeOffered && this.deletedBefore.has(path))
        expect(offered, path).toContain(file.mustBeOffered);
    }
    for (const { label } of this.startedAt.values()) expect([...labelOf.values()]).toContain(label);
    const inTrash = new Set(trash.map(({ id }) => id));
    this.deletedBefore = new Map(
      trash
        .filter(({ id, path }) => this.deleted.some((file) => file.id === id && file.path === path))
        .map(({ path, fields }) => [path, fields]),
    );
    for (const { id, content } of this.deleted)
      if (id && !this.shared.has(content)) expect(inTrash).toContain(id);
    return records;
  }

  /** Gives every file a label of its own. */
  async label(records) {
    for (const record of records) {
      const { content } = this.files.get(record.path);
      const label = `label ${this.serial++}`;
      await this.system.change(record, { set: { label } });
      this.labelsOf.get(content).add(label);
      this.files.set(record.path, { content, id: record.id, label });
    }
    this.startedAt = new Map(this.files);
    this.touched.clear();
    this.deleted = [];
  }

  startedAt = new Map();
}

/** Random bursts of work on a bucket, each followed by its events, twice and in any order. */
export async function checkAgainstModel(system, { seed, numRuns }) {
  await system.defineSchema([{ key: 'label', type: 'string' }]);
  let round = 0;
  const property = fc.asyncProperty(scenario, async ({ bursts, order }) => {
    const model = new Model(system, `model-${seed}-${round++}/`);
    const opening = [0, 1, 3].map((to) => ({ kind: 'put', from: 0, to }));
    for (const burst of [opening, ...bursts]) {
      const held = holdEvents(system);
      try {
        for (const step of burst) await model.apply(step);
      } finally {
        const events = held.end();
        const shuffled = [...events, ...events]
          .map((event, index) => ({ event, rank: order[index % order.length] }))
          .sort((left, right) => left.rank - right.rank);
        for (const { event } of shuffled) await held.deliver(event);
      }
      await passTime(system);
      const records = await model.check().catch((error) => {
        throw new Error(model.log.join('\n'), { cause: error });
      });
      await model.label(records);
      model.log.push('(events)');
    }
  });
  await fc.assert(property, { seed, numRuns, endOnFailure: true });
  expect((await system.api.system.status()).deadLetters).toBe(0);
}
