import type { Lesson } from '../../../contract/lessons.ts';
import type { Services } from '../../../core/services.ts';
import type { FileState } from '../../../model/files/record.ts';
import { sameValue } from '../../../model/values/value.ts';
import { compareText } from '../../../util/text.ts';
import type { Finding, Findings } from '../findings.ts';
import { asPrinted, DOUBTFUL } from '../invoice/candidates.ts';
import { isLearnable, keyFor, LEARNED, type PrintedKind, printedKindOf } from '../names.ts';
import { boxOf } from '../pages/boxes.ts';
import { placesOf } from '../pages/places.ts';
import { readersOfAlsoRead } from '../readers.ts';
import { DEFAULT_THRESHOLD, type Target } from '../targets.ts';
import { datesIn } from '../text/dates.ts';
import { type Found, follow, type Paper } from './anchors.ts';
import { areAlikeNames, haveOneSeller, isSameLayout, type Layout, layoutOf, lettersOf } from './layouts.ts';
import { type Rule, ruleFor } from './rules.ts';
import { allLessons } from './store.ts';

const SURE = 0.9;
const KNOWN_SELLER = 0.95;

/** What a rule finds in a document. The value and its quote are always the document's own. */
export function findByRule(
  { anchors, examples }: Rule,
  kind: PrintedKind,
  paper: Paper,
): Finding | undefined {
  const [latest, earlier] = examples;
  // Ids have digits, and names have letters.
  const shape = latest.hasDigits ? /\d/ : /\p{L}/u;
  const looksRight = ({ value }: Found): boolean =>
    kind !== 'text' || latest.hasDigits !== (earlier ?? latest).hasDigits || shape.test(String(value));
  // A lesser kind of anchor would point to whatever has moved up into the place of a missing line.
  const [best, ...rivals] = [
    ...Map.groupBy(
      anchors.filter(({ side }) => side === anchors[0]?.side),
      ({ label }) => label,
    ).values(),
  ]
    .flatMap((same) => same.map((anchor) => follow(anchor, latest, kind, paper)).find(Boolean) ?? [])
    .filter(looksRight);
  if (!best) return undefined;

  const { spot, start, end, value } = best;
  const written = spot.cell.text.slice(start, end);
  const [date] = kind === 'day' ? datesIn(written) : [];
  const isOpenDate = date?.dayFirst !== date?.monthFirst && !(latest.dateOrder ?? paper.sheet.dateOrder);
  const isSure = earlier !== undefined && !isOpenDate && rivals.every((rival) => rival.value === value);
  const confidence = asPrinted(isSure ? SURE : DOUBTFUL, spot.cell, written);
  return {
    value,
    confidence,
    extractor: LEARNED,
    text: spot.line.text.replaceAll('  ', ' '),
    box: boxOf(best, paper.pages),
  };
}

/** An e-invoice and a template outrank what was learned. One correction is enough to put general reading in doubt. */
function overGeneral(learned: Finding, general: Finding | undefined): Finding | undefined {
  if (!general) return learned;
  if (general.extractor === 'e-invoice' || general.extractor.startsWith('template:')) return undefined;
  const plain = ({ value }: Finding): unknown =>
    typeof value === 'number' ? Math.abs(value) : lettersOf(value);
  if (!sameValue(plain(learned), plain(general))) return learned;
  return general.confidence >= learned.confidence
    ? undefined
    : { ...general, confidence: learned.confidence };
}

/** General reading takes the sign off a credit note's amounts, and so must this. */
function withoutSign(finding: Finding, name: string, findings: Findings): Finding {
  const isCredit = name !== LEARNED && findings['invoice.type']?.value === 'creditNote';
  if (name === 'invoice.iban' || name === 'invoice.sellerTaxId')
    return { ...finding, value: String(finding.value).replaceAll(' ', '') };
  return isCredit && typeof finding.value === 'number'
    ? { ...finding, value: Math.abs(finding.value) }
    : finding;
}

/**
 * The name that a person has confirmed for this tax id or IBAN. It comes from another file, so it is used only
 * if it stands in this one too, or if all who may read this one may read that one.
 */
async function knownSeller(
  services: Services,
  file: FileState,
  { field }: Target,
  known: { lessons: Lesson[]; layout: Layout; paper: Paper },
): Promise<Finding | undefined> {
  const [latest, earlier] = known.lessons
    .filter(({ layout, seller }) => seller?.field === field.key && haveOneSeller(layout, known.layout))
    .sort((one, other) => compareText(other.seller?.at ?? '', one.seller?.at ?? ''));
  if (!latest?.seller) return undefined;
  const { name } = latest.seller;
  const [printed] = placesOf(known.paper.sheet, 'text', name);
  const teacher = (await services.files.get(latest.file)) ?? latest;
  if (!printed && !readersOfAlsoRead(await services.config.current(), file, teacher)) return undefined;

  // An id that two sellers share is that of a payment service, or the buyer's own.
  const differ = (one?: string, other?: string): boolean =>
    Boolean(one && other && !areAlikeNames(one, other));
  const isShared =
    differ(lettersOf(name), earlier?.seller && lettersOf(earlier.seller.name)) &&
    differ(latest.layout.letterhead, earlier?.layout.letterhead);
  const id = known.layout.sellerIds.find((sellerId) => latest.layout.sellerIds.includes(sellerId));
  return {
    value: name,
    extractor: LEARNED,
    confidence: isShared && !printed ? DOUBTFUL : KNOWN_SELLER,
    text: `Known by ${id}`,
  };
}

/** The findings for single fields that corrections of other documents lead to. */
export async function recall(
  services: Services,
  file: FileState,
  targets: Target[],
  findings: Findings,
  paper: Paper,
): Promise<Findings> {
  const learnable = targets.filter(({ name }) => isLearnable(name));
  const lessons =
    learnable.length > 0 ? (await allLessons(services)).filter((lesson) => lesson.file !== file.id) : [];
  if (lessons.length === 0) return {};
  const layout = layoutOf(paper.sheet, findings);
  const ofLayout = lessons.filter((lesson) => isSameLayout(lesson.layout, layout));

  const recalled: Findings = {};
  for (const target of learnable) {
    const { name, field } = target;
    const [rule, kind] = [ruleFor(field.key, ofLayout), printedKindOf(field)];
    const found = rule && kind && findByRule(rule, kind, paper);
    const seller =
      name === 'invoice.seller'
        ? await knownSeller(services, file, target, { lessons, layout, paper })
        : undefined;
    const learned = seller && seller.confidence >= DEFAULT_THRESHOLD ? seller : (found ?? seller);
    const general = findings[name.replace(/signed(.)/, (_all, letter) => letter.toLowerCase())];
    const finding = learned && overGeneral(withoutSign(learned, name, findings), general);
    if (finding) recalled[keyFor(name, field.key)] = finding;
  }
  return recalled;
}
