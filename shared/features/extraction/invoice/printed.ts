import type { Template } from '../../../contract/extraction.ts';
import type { Findings } from '../findings.ts';
import type { Question } from '../names.ts';
import { conventionsOf } from '../text/conventions.ts';
import { type Line, linesOf, type Page, spotsIn, textOf } from '../text/layout.ts';
import { readByTemplate, readCustom } from './by-template.ts';
import type { Sheet } from './candidates.ts';
import { type InvoiceCandidates, readGenerally } from './general.ts';
import { respelled } from './respell.ts';

/** An invoice says what it is at its start and sums up at its end, and no label comes in a cell of a page's length. */
const READ = { firstLines: 1500, lastLines: 500, cells: 30, characters: 400 };

function worthReading(all: Line[]): Line[] {
  const lines = [...all.slice(0, READ.firstLines), ...all.slice(READ.firstLines).slice(-READ.lastLines)];
  return lines.map((line) => {
    const cells = line.cells
      .slice(0, READ.cells)
      .map((cell) => ({ ...cell, text: cell.text.slice(0, READ.characters).toWellFormed() }));
    return { ...line, cells, text: cells.map(({ text }) => text).join('  ') };
  });
}

export function sheetOf(pages: Page[], template?: Template): Sheet {
  const lines = worthReading(linesOf(pages));
  const text = textOf(lines);
  const conventions = conventionsOf(text);
  return {
    ...conventions,
    lines,
    text,
    spots: spotsIn(lines),
    isScan: lines.some(({ cells }) => cells[0]?.certainty !== undefined),
    decimalMark: template?.decimalMark ?? conventions.decimalMark,
    dateOrder: template?.dateOrder ?? conventions.dateOrder,
  };
}

/** A template's words and patterns go by the text as it is printed, so only general reading gets this. */
function withLabelsRespelled(sheet: Sheet): Sheet {
  const lines = respelled(sheet.lines);
  return { ...sheet, lines, text: textOf(lines), spots: spotsIn(lines) };
}

export function asFindings(extractor: string, candidates: InvoiceCandidates): Findings {
  const entries = Object.entries(candidates).map(([part, candidate]) => [
    `invoice.${part}`,
    { ...candidate, extractor, confidence: Math.round(candidate.confidence * 100) / 100 },
  ]);
  return Object.fromEntries(entries);
}

/** What the template finds, and general reading for the rest. */
export function readPrintedInvoice(pages: Page[], template?: Template, questions: Question[] = []): Findings {
  const sheet = sheetOf(pages, template);
  return {
    ...asFindings(sheet.isScan ? 'ocr' : 'layout', readGenerally(withLabelsRespelled(sheet))),
    ...(template && asFindings(`template:${template.key}`, readByTemplate(template, sheet, pages))),
    ...(template && readCustom(template, questions, sheet, pages)),
  };
}
