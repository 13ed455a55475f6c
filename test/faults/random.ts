import { hash } from 'node:crypto';

/** Numbers from 0 to 1 that the seed alone decides. */
export function seeded(...seed) {
  let draws = 0;
  const next = () => hash('md5', `${seed} ${draws++}`, 'buffer').readUInt32BE() / 2 ** 32;
  return Object.assign(next, {
    chance: (share) => next() < share,
    below: (count) => Math.floor(next() * count),
    pick: (items) => items[Math.floor(next() * items.length)],
    shuffle: (items) =>
      items
        .map((item) => [next(), item])
        .sort(([left], [right]) => left - right)
        .map(([, item]) => item),
  });
}
