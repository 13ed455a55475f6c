import type { Question } from '../questions.ts';
import { aggregate } from './aggregate.ts';
import { countEach, find, findIds } from './find.ts';
import type { Store } from './store.ts';
import { findCsv, findTable } from './table.ts';

export function answerFrom(store: Store, { type, query }: Question): Promise<unknown> {
  switch (type) {
    case 'find':
      return find(store, query);
    case 'ids':
      return findIds(store, query);
    case 'counts':
      return countEach(store, query);
    case 'aggregate':
      return aggregate(store, query);
    case 'table':
      return findTable(store, query);
    case 'csv':
      return findCsv(store, query);
  }
}
