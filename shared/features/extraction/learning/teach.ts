import type { Example, Lesson } from '../../../contract/lessons.ts';
import type { Services } from '../../../core/services.ts';
import { optionsOf } from '../../../model/field-types/select.ts';
import type { FileState } from '../../../model/files/record.ts';
import { entriesOf, sameValue } from '../../../model/values/value.ts';
import { isPlainObject, own } from '../../../util/collections.ts';
import { compareText } from '../../../util/text.ts';
import { nowIso } from '../../../util/time.ts';
import { sheetOf } from '../invoice/printed.ts';
import { limits } from '../limits.ts';
import { isLearnable, printedKindOf } from '../names.ts';
import { contentId, type Notes, valueId } from '../notes.ts';
import type { KeptPages } from '../pages/kept-pages.ts';
import type { Target } from '../targets.ts';
import { exampleOf, type Paper } from './anchors.ts';
import { haveOneSeller, isSameLayout, layoutOf } from './layouts.ts';
import { findByRule } from './recall.ts';
import { ruleFor } from './rules.ts';
import { allLessons, changeLessons, lessons, timeOf } from './store.ts';

const BY_PEOPLE = ['user', 'upload'];

/** Older examples are never looked at, unless these are undone. */
const EXAMPLES_KEPT = 4;

interface Teacher {
  file: FileState;
  notes: Notes;
  paper: Paper;
  /** What other files of its layout have taught. */
  others: Lesson[];
  earlier: Lesson | undefined;
}

/** The ways in which a field's value may be printed. */
function spellingsOf({ field }: Target, file: FileState): unknown[] {
  const [entry, second] = entriesOf(own(file.fields, field.key));
  if (entry === undefined || second !== undefined) return [];
  if (field.type === 'select')
    return [optionsOf(field).find(({ key }) => key === entry)?.label ?? entry, entry];
  return [isPlainObject(entry) ? entry.amount : entry];
}

function exampleFor(target: Target, { file, notes, paper, others, earlier }: Teacher): Example | undefined {
  const { key } = target.field;
  const kind = printedKindOf(target.field);
  const origin = own(file.origins, key);
  const wasRejected = notes.suggestions.some(
    ({ field, value }) => field === key && notes.rejected.includes(valueId(key, value)),
  );
  const isRefused = !origin && (own(notes.given, key) !== undefined || wasRejected);
  const isTyped = origin !== undefined && BY_PEOPLE.includes(origin.source);
  const at = origin?.at ?? own(earlier?.examples, key)?.at ?? nowIso();
  const isForgotten = notes.forgottenAt !== undefined && (!origin || at <= notes.forgottenAt);
  if (!kind || !(isTyped || isRefused) || isForgotten) return undefined;

  for (const spelling of isTyped ? spellingsOf(target, file) : []) {
    const example = exampleOf(spelling, kind, paper, at);
    if (example) return example;
  }
  // A value from elsewhere speaks against a rule only if the rule finds something here.
  const rule = ruleFor(
    key,
    others.filter((lesson) => (own(lesson.examples, key)?.at ?? '') < at),
  );
  const isContrary = rule !== undefined && findByRule(rule, kind, paper) !== undefined;
  return isContrary ? { at, anchors: [], left: 0, right: 0, y: 0, hasDigits: false } : undefined;
}

function confirmedSeller(targets: Target[], file: FileState, notes: Notes): Lesson['seller'] {
  const field = targets.find(({ name }) => name === 'invoice.seller')?.field.key ?? '';
  const [name, origin] = [own(file.fields, field), own(file.origins, field)];
  const confirmedAt = notes.confirmed?.content === contentId(file) ? notes.confirmed.at : undefined;
  const at = origin && BY_PEOPLE.includes(origin.source) ? origin.at : confirmedAt;
  return typeof name === 'string' && at !== undefined && at > (notes.forgottenAt ?? '')
    ? { name, field, at }
    : undefined;
}

/** The lessons that newer ones have made needless, and the oldest beyond the limit. */
function outdated(all: Lesson[], taught: Lesson): string[] {
  const newestFirst = [taught, ...all.filter(({ file }) => file !== taught.file)].sort((one, other) =>
    compareText(timeOf(other), timeOf(one)),
  );
  const related = newestFirst.filter(({ layout }) => isSameLayout(layout, taught.layout));
  const needless = related.filter((lesson, index) => {
    const isReplaced = (has: (newer: Lesson) => unknown): boolean =>
      related.slice(0, index).filter(has).length >= EXAMPLES_KEPT;
    const isSellerReplaced =
      !lesson.seller || isReplaced(({ seller, layout }) => seller && haveOneSeller(layout, lesson.layout));
    return (
      isSellerReplaced &&
      Object.keys(lesson.examples).every((key) => isReplaced(({ examples }) => own(examples, key)))
    );
  });
  return [...new Set([...needless, ...newestFirst.slice(limits.lessons)])].map(({ file }) => file);
}

/** Whether anybody has done anything to a file that it could learn from, or take back. */
export async function mayTeach(
  services: Services,
  file: FileState,
  targets: Target[],
  notes: Notes,
): Promise<boolean> {
  const keys = targets.filter(({ name }) => isLearnable(name)).map(({ field }) => field.key);
  const isTouched = (key: string): boolean => {
    const origin = own(file.origins, key);
    return origin
      ? BY_PEOPLE.includes(origin.source)
      : own(notes.given, key) !== undefined || notes.rejected.length > 0;
  };
  if (keys.length === 0) return false;
  return (
    notes.confirmed !== undefined ||
    keys.some(isTouched) ||
    (await allLessons(services)).some((lesson) => lesson.file === file.id)
  );
}

/** Makes a file's lesson from its values as they are now, so doing it twice, or late, changes nothing. */
export async function teach(
  services: Services,
  file: FileState,
  targets: Target[],
  notes: Notes,
  kept: KeptPages,
): Promise<void> {
  const paper = { pages: kept.pages, sheet: sheetOf(kept.pages) };
  const layout = layoutOf(paper.sheet, kept.findings);
  const all = await allLessons(services);
  const earlier = (await services.state.get(lessons.key(file.id)))?.value;
  const others = all.filter((lesson) => lesson.file !== file.id && isSameLayout(lesson.layout, layout));
  const examples = targets
    .filter(({ name }) => isLearnable(name))
    .flatMap((target) => {
      const example = exampleFor(target, { file, notes, paper, others, earlier });
      return example ? [[target.field.key, example]] : [];
    });
  const seller = layout.sellerIds.length > 0 ? confirmedSeller(targets, file, notes) : undefined;
  if (examples.length === 0 && !seller) {
    const wasKnown = earlier !== undefined || all.some((lesson) => lesson.file === file.id);
    return changeLessons(services, [], wasKnown ? [file.id] : []);
  }

  const made = {
    file: file.id,
    share: file.share,
    path: file.path,
    layout,
    examples: Object.fromEntries(examples),
    seller,
  };
  const lesson: Lesson = JSON.parse(JSON.stringify(made));
  if (all.some((known) => sameValue(known, lesson))) return;
  await changeLessons(services, [lesson], outdated(all, lesson));
}
