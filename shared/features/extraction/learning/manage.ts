import type { Anchor, Lesson } from '../../../contract/lessons.ts';
import type { LearnedLayout } from '../../../contract/review.ts';
import type { Services } from '../../../core/services.ts';
import { mapConcurrently } from '../../../util/concurrency.ts';
import { notFound } from '../../../util/errors.ts';
import { decodeCursor, type Page, type PageRequest, TextCursor, toPage } from '../../../util/pages.ts';
import { compareText } from '../../../util/text.ts';
import { nowIso } from '../../../util/time.ts';
import { NO_NOTES, notesKey } from '../notes.ts';
import { haveOneSeller, isSameLayout } from './layouts.ts';
import { ruleFor } from './rules.ts';
import { allLessons, changeLessons, timeOf } from './store.ts';

type Group = [Lesson, ...Lesson[]];

function inWords({ side, label }: Anchor): string {
  const words = {
    after: `After "${label}"`,
    right: `To the right of "${label}"`,
    below: `Under "${label}"`,
    at: `At the same place on page ${label}`,
  };
  return words[side];
}

/** In the order of the first file's id, which names the group. Lessons without examples go with their seller. */
async function groupsOf(services: Services): Promise<Group[]> {
  const groups: Group[] = [];
  for (const lesson of await allLessons(services)) {
    const group = groups.find(
      ([first]) =>
        isSameLayout(first.layout, lesson.layout) ||
        (first.layout.marks.length === 0 && haveOneSeller(first.layout, lesson.layout)),
    );
    if (group) group.push(lesson);
    else groups.push([lesson]);
  }
  return groups;
}

function present(group: Group): LearnedLayout {
  const newestFirst = group.toSorted((one, other) => compareText(timeOf(other), timeOf(one)));
  const fields = [...new Set(group.flatMap(({ examples }) => Object.keys(examples)))].map((field) => {
    const rule = ruleFor(field, group);
    const where = rule?.anchors[0] ? inWords(rule.anchors[0]) : 'Unlearned by the latest correction';
    return { field, where, isSure: rule?.examples[1] !== undefined };
  });
  return {
    id: group[0].file,
    at: timeOf(newestFirst[0] ?? group[0]),
    files: newestFirst.map(({ file, share, path }) => ({ id: file, share, path })),
    seller: newestFirst.find(({ seller }) => seller)?.seller?.name,
    sellerIds: [...new Set(group.flatMap(({ layout }) => layout.sellerIds))],
    fields,
  };
}

export async function listLearned(
  services: Services,
  { limit, cursor }: PageRequest,
): Promise<Page<LearnedLayout>> {
  const after = decodeCursor(cursor, TextCursor) ?? '';
  const groups = (await groupsOf(services)).filter(([first]) => first.file > after);
  return toPage(groups.slice(0, limit + 1).map(present), limit, ({ id }) => id);
}

/** `id` is that of any file that taught the layout. What those files hold now never teaches again. */
export async function forgetLayout(services: Services, id: string): Promise<void> {
  const group = (await groupsOf(services)).find((some) => some.some(({ file }) => file === id));
  if (!group) throw notFound('such layout');
  const files = group.map(({ file }) => file);
  const forgottenAt = nowIso();
  await mapConcurrently(files, 8, (file) =>
    services.state.update(notesKey(file), (notes = NO_NOTES) => ({ ...notes, forgottenAt })),
  );
  await changeLessons(services, [], files);
}
