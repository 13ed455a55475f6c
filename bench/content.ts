/** Search by words in the text, over HTTP. */

import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Connection } from '../local/data-folder.ts';
import { ownerServices } from '../local/owner-services.ts';
import { startRunner } from '../local/runner.ts';
import { createClient } from '../shared/contract/client.ts';
import {
  type FileWords,
  type Segment,
  segmentsKey,
  writeSegment,
} from '../shared/features/search/word-index.ts';
import { fileId } from './invoices.ts';
import { seedSearch } from './search-data.ts';
import { median, percentile } from './statistics.ts';

const WORDS_PER_DOCUMENT = 250;
const VOCABULARY = 200_000;
const DOCUMENTS_PER_SEGMENT = 2000;
const ROUNDS = 20;

export interface ContentFigures {
  documents: number;
  /** Before compression. */
  indexMb: number;
  /** The first search by content, which downloads and loads the index. The files are loaded already. */
  firstMs: number;
  medianMs: number;
  p95Ms: number;
  /** Of the whole process, with the local cloud and the seeding in it. */
  peakMemoryMb: number;
}

/** Seven letters, different for each number. */
function word(number: number): string {
  const digits = (26 ** 6 + ((number * 7_919_003) % 26 ** 6)).toString(26);
  return digits.replace(/\d/g, (digit) => 'qrstuvwxyz'.charAt(Number(digit)));
}

/** Common words are far more frequent than rare ones, and each document has one that no other has. */
function wordsOf(number: number): FileWords {
  const words = new Set([word(VOCABULARY + number)]);
  for (let state = number + 1; words.size < WORDS_PER_DOCUMENT; ) {
    state = (state * 48_271) % 2_147_483_647;
    words.add(word(Math.floor((VOCABULARY - 1) ** (state / 2_147_483_647))));
  }
  return { id: fileId(number), version: 1, words: ` ${[...words].join(' ')} ` };
}

/** Writes the index as packing leaves it, and answers its size. */
async function seedWords(connection: Connection, documents: number): Promise<number> {
  const services = ownerServices('extract', connection);
  const segments: Segment[] = [];
  for (let first = 0; first < documents; first += DOCUMENTS_PER_SEGMENT) {
    const length = Math.min(DOCUMENTS_PER_SEGMENT, documents - first);
    segments.push(
      await writeSegment(
        services,
        Array.from({ length }, (_, at) => wordsOf(first + at)),
      ),
    );
  }
  await services.state.put(segmentsKey, segments);
  return segments.reduce((sum, { bytes }) => sum + bytes, 0);
}

export async function benchContent(documents: number): Promise<ContentFigures> {
  const folder = await mkdtemp(join(tmpdir(), 'fieldstone-bench-'));
  const runner = await startRunner({ port: 0, data: folder, variables: { POWERTOOLS_LOG_LEVEL: 'ERROR' } });
  try {
    const api = createClient(runner.connection);
    await seedSearch(api, runner.connection, documents);
    const indexBytes = await seedWords(runner.connection, documents);
    await api.search.query({ body: { limit: 1 } });

    const times: number[] = [];
    for (let round = 0; round <= ROUNDS; round++) {
      const number = (round * 7919) % documents;
      const start = performance.now();
      const { items } = await api.search.query({ body: { text: `content:${word(VOCABULARY + number)}` } });
      times.push(Math.round(performance.now() - start));
      if (items.map(({ id }) => id).join() !== fileId(number))
        throw new Error('The benchmark got a wrong answer.');
    }
    const [firstMs = 0, ...later] = times;
    return {
      documents,
      indexMb: Math.round(indexBytes / 2 ** 20),
      firstMs,
      medianMs: median(later),
      p95Ms: percentile(later, 0.95),
      peakMemoryMb: Math.round(process.resourceUsage().maxRSS / 1024),
    };
  } finally {
    await runner.stop();
    await rm(folder, { recursive: true, force: true });
  }
}
