import { createHash } from 'node:crypto';
import { exactly, Unreadable } from '../findings.ts';
import type { Extractor } from './extractor.ts';

const ALGORITHMS = ['sha256', 'sha1', 'md5'];

export const hashes: Extractor = {
  gives: Object.fromEntries(ALGORITHMS.map((algorithm) => [`hash.${algorithm}`, 'text'])),

  async read({ source, wanted, deadline }) {
    const running = ALGORITHMS.map((algorithm) => ({
      name: `hash.${algorithm}`,
      hash: createHash(algorithm),
    })).filter(({ name }) => wanted.includes(name));
    for await (const chunk of await source.stream()) {
      if (Date.now() > deadline)
        throw new Unreadable('timeout', 'Hashing the file took too long, and was stopped.');
      for (const { hash } of running) hash.update(chunk);
    }
    const digests = running.map(({ name, hash }) => [name, hash.digest('hex')]);
    return { findings: exactly('hash', Object.fromEntries(digests)) };
  },
};
