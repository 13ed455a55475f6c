import { partition, singleItem } from '../../../aws/keys.ts';
import type { Lesson } from '../../../contract/lessons.ts';
import type { Services } from '../../../core/services.ts';
import { memoize } from '../../../util/concurrency.ts';
import { randomId } from '../../../util/ids.ts';

/** By the id of the file that taught it. Two files never write the same item, so no correction is lost to a race. */
export const lessons = partition<Lesson>('lessons');

/** Changes whenever a lesson does. Every reading needs all the lessons, and this tells whether its copy is good. */
const edition = singleItem<string>('lessons-edition');

const copyOf = memoize((_services: Services): { edition?: string; all: Lesson[] } => ({ all: [] }));

export async function allLessons(services: Services): Promise<Lesson[]> {
  const copy = copyOf(services);
  const current = (await services.state.get(edition))?.value;
  if (current === copy.edition) return copy.all;
  const all = (await services.state.query(lessons)).map(({ value }) => value);
  Object.assign(copy, { edition: current, all });
  return all;
}

export async function changeLessons(services: Services, put: Lesson[], removed: string[]): Promise<void> {
  if (put.length + removed.length === 0) return;
  await services.state.putMany(put.map((lesson) => ({ key: lessons.key(lesson.file), value: lesson })));
  await services.state.deleteMany(removed.map((file) => lessons.key(file)));
  await services.state.put(edition, randomId());
}

/** When a lesson last learned anything. */
export function timeOf({ examples, seller }: Lesson): string {
  return [...Object.values(examples), seller].reduce(
    (latest, part) => (part && part.at > latest ? part.at : latest),
    '',
  );
}
