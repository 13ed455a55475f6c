import type { Services } from '../../core/services.ts';
import type { FileState } from '../../model/files/record.ts';
import { own } from '../../util/collections.ts';
import { quote } from '../../util/text.ts';
import type { ReadingContext } from './extractors/extractor.ts';
import type { Harvest } from './extractors/index.ts';
import type { Obstacle } from './findings.ts';
import { sheetOf } from './invoice/printed.ts';
import { recall } from './learning/recall.ts';
import { ASK, customRuleOf } from './names.ts';
import { withBoxes } from './pages/boxes.ts';
import { keepPages } from './pages/kept-pages.ts';
import type { Target } from './targets.ts';
import { TEXTRACT_VARIABLE } from './topology.ts';

function missingRules({ wanted, templates }: ReadingContext): Obstacle[] {
  const missing = wanted.filter((name) => {
    const rule = customRuleOf(name);
    return rule !== undefined && !templates.some(({ custom }) => own(custom, rule));
  });
  return missing.length > 0
    ? [{ cause: 'unavailable', detail: `No template has a rule for ${missing.map(quote).join(', ')}.` }]
    : [];
}

/** Adds to a document's reading what Textract, corrections and the model give, and where each value stands. */
export async function refine(
  services: Services,
  file: FileState,
  targets: Target[],
  context: ReadingContext,
  local: Harvest,
): Promise<Harvest> {
  const { pages } = local;
  if (!pages) return local;
  await keepPages(services, file, pages, local.findings);
  let { findings } = local;
  const obstacles = [...local.obstacles, ...missingRules(context)];
  const unread = [...local.unread];

  if (services.environment.optional(TEXTRACT_VARIABLE)) {
    const second = await (await import('./textract.ts')).withTextract(
      services,
      context.source,
      findings,
      context.wanted,
    );
    findings = second.findings;
    if (second.obstacle) obstacles.push(second.obstacle);
  }
  const sheet = sheetOf(pages);
  findings = { ...findings, ...(await recall(services, file, targets, findings, { sheet, pages })) };

  // What a person has entered stays, so it is not worth a call.
  const isOpen = ({ field }: Target): boolean =>
    ['extraction', 'default', undefined].includes(own(file.origins, field.key)?.source);
  const asked = targets.filter(({ name }) => name === ASK);
  if (asked.some(isOpen)) {
    const answered = await (await import('./ask/ask.ts')).askModel(services, file, asked, {
      ...local,
      findings,
    });
    findings = { ...findings, ...answered.findings };
    if (answered.obstacle) {
      obstacles.push(answered.obstacle);
      unread.push(ASK);
    }
  }
  return { ...local, findings: withBoxes(findings, sheet, pages), obstacles, unread };
}
