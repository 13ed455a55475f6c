/** Search by words in the text, over HTTP. */

import type { Connection } from '../local/data-folder.ts';
import { ownerServices } from '../local/owner-services.ts';
import {
  type FileWords,
  type Segment,
  segmentsKey,
  writeSegment,
} from '../shared/features/search/word-index.ts';
import { fileId } from './invoices.ts';
import { seedSearch } from './search-data.ts';
import { check, latencyOf, type SearchOptions, seedAndMeasure, timed } from './search-process.ts';

const WORDS_PER_DOCUMENT = 250;
const VOCABULARY = 200_000;
const DOCUMENTS_PER_SEGMENT = 2000;
const ROUNDS = 20;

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

export function benchContent(options: SearchOptions): Promise<object> {
  const { files: documents } = options;
  return seedAndMeasure(
    options,
    async ({ api, connection }) => {
      const textMb = Math.round((await seedWords(connection, documents)) / 2 ** 20);
      return { documents, textMb, ...(await seedSearch(api, connection, documents)) };
    },
    async ({ api, peakMemoryMb }) => {
      const finding = (request: (wanted: string) => object) => async (round: number) => {
        const number = (round * 7919) % documents;
        const { items } = await api.search.query({ body: request(word(VOCABULARY + number)) });
        check(items.map(({ id }) => id).join() === fileId(number), 'the word');
      };
      const byContent = finding((wanted) => ({ text: `content:${wanted}` }));
      await api.search.query({ body: { limit: 1 } });
      // The files are loaded already, and this fetches the index of words.
      const firstMs = await timed(() => byContent(ROUNDS * 2));
      const content = await latencyOf(ROUNDS, byContent);
      const broad = await latencyOf(
        ROUNDS,
        finding((text) => ({ text, textMode: 'broad', sort: ['$relevance'] })),
      );
      return { firstMs, content, broad, peakMemoryMb: await peakMemoryMb() };
    },
  );
}
