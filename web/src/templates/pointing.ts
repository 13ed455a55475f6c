import type { Rule } from '../../../shared/contract/extraction.ts';
import type { Word } from '../../../shared/contract/review.ts';
import { around, upright } from '../review/geometry.ts';
import type { Pick } from '../review/picking.ts';

const LABEL_WORDS = 4;

/** In fractions of the page. A value may be longer in the next document, or stand a little higher. */
const SLACK = { across: 0.04, down: 0.004, above: 0.035 };

function cellsOf(line: Word[]): Word[][] {
  const cells: Word[][] = [];
  for (const word of line) {
    if (word.startsCell || cells.length === 0) cells.push([]);
    cells.at(-1)?.push(word);
  }
  return cells;
}

/** The words without digits that end a cell. */
function labelIn(words: Word[] | undefined): string | undefined {
  const texts = words?.map(({ text }) => text) ?? [];
  const label = texts
    .slice(texts.findLastIndex((text) => /\d/.test(text)) + 1)
    .slice(-LABEL_WORDS)
    .join(' ');
  return /\p{L}{2}/u.test(label) ? label.replace(/ ?:$/, '') : undefined;
}

function escaped(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}

/** A rule that finds the picked words: by the label before or above them, or else by their place. */
export function ruleFor({ page, words }: Pick): Rule {
  const [first] = words;
  const row = page.lines.findIndex((line) => line.includes(first));
  const cells = cellsOf(page.lines[row] ?? []);
  const cell = cells.find((some) => some.includes(first)) ?? [];
  const before = cell.slice(0, cell.indexOf(first));
  const isFigure = words.some(({ amount, date }) => date !== undefined || amount !== undefined);
  const endsCell = words.includes(cell.at(-1) as Word);
  const box = upright(around([first.box, ...words.map((word) => word.box)]), page);

  const own = labelIn(before);
  // A label takes all the rest of its cell.
  if (own && !endsCell) return { pattern: `${escaped(own)}\\W*(\\S+${' \\S+'.repeat(words.length - 1)})` };
  if (own) return { label: own };

  const left = cells[cells.indexOf(cell) - 1];
  const above = cellsOf(page.lines[row - 1] ?? []).find((other) =>
    other.some((word) => {
      const { left: start, right, bottom } = upright(word.box, page);
      return start < box.right && right > box.left && (page.isFlowing || box.top - bottom < SLACK.above);
    }),
  );
  const isLabelled = (some: Word[] | undefined): boolean => some?.at(-1)?.text.endsWith(':') ?? false;
  const neighbour =
    [left, above].find(isLabelled) ??
    (isFigure || /\d/.test(first.text) ? [left, above].find(labelIn) : undefined);
  const isBesideAnother =
    neighbour === above && cellsOf(page.lines[row - 1] ?? []).at(-1) !== above && !isFigure;
  const label = before.length === 0 && !isBesideAnother ? labelIn(neighbour) : undefined;
  if (label) return { label };

  const within = (value: number): number => Math.round(1000 * Math.min(1, Math.max(0, value))) / 1000;
  const [leftEdge, rightEdge] = [cell[0] ?? first, cell.at(-1) ?? first].map((word) =>
    upright(word.box, page),
  );
  return {
    area: {
      page: page.number,
      left: within((leftEdge ?? box).left - SLACK.across),
      top: within(box.top - SLACK.down),
      right: within((rightEdge ?? box).right + SLACK.across),
      bottom: within(box.bottom + SLACK.down),
    },
  };
}
