import type { Template } from '../../../contract/extraction.ts';
import { exactly, type Findings, type Reading, Unreadable } from '../findings.ts';
import type { Document } from '../formats/document.ts';
import type { FileKind } from '../formats/kinds.ts';
import { decodeText } from '../formats/plain-text.ts';
import { textBetweenTags, xmlText } from '../formats/xml.ts';
import { missingKeywords, pickTemplate } from '../invoice/by-template.ts';
import { readEInvoice } from '../invoice/e-invoice.ts';
import { readPrintedInvoice } from '../invoice/printed.ts';
import { limits } from '../limits.ts';
import type { Question } from '../names.ts';
import type { Scanning } from '../ocr/recognize.ts';
import { flowingPage, linesOf, type Page, textOf } from '../text/layout.ts';

export interface DocumentRequest {
  bytes: Uint8Array;
  kind: FileKind;
  scanning: Scanning;
  /** The pages of an earlier reading. With these, the file is not opened. */
  pages?: Page[];
  /** Present if it is to be read as an invoice. */
  invoice?: {
    templates: Template[];
    questions?: Question[];
    /** Uses this template whatever its keywords, and goes by the printed text alone. */
    trying?: Template;
    ignoreXml?: boolean;
  };
}

export interface DocumentReading extends Reading {
  missingKeywords?: string[];
}

/** Past this many lines, plain text is data and no invoice. */
const MAX_PLAIN_LINES = 2000;

async function open({ bytes, kind, scanning, pages }: DocumentRequest): Promise<Document> {
  if (pages) return { pages, xml: [] };
  if (kind === 'pdf') return (await import('../formats/pdf.ts')).readPdf(bytes, scanning);
  if (kind === 'office') return (await import('../formats/office.ts')).readOffice(bytes);
  if (kind === 'image') return (await import('../formats/images.ts')).readImage(bytes, scanning);
  if (kind === 'xml') {
    const xml = xmlText(bytes);
    return { pages: [], xml: [xml], text: textBetweenTags(xml) };
  }
  const text = decodeText(bytes);
  const rows = text.split(/\r\n?|\n/, MAX_PLAIN_LINES).map((line) => line.trim().split(/\t+| {2,}/));
  return { pages: rows.length < MAX_PLAIN_LINES ? [flowingPage(rows)] : [], xml: [], text };
}

/** XML that is broken is noted, and leaves the printed pages to be read. */
function embeddedInvoice(document: Document): Findings | undefined {
  for (const xml of document.xml) {
    try {
      const findings = readEInvoice(xml);
      if (findings) return findings;
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
      document.obstacle ??= error.obstacle;
    }
  }
  return undefined;
}

/** The first pages and the last. The others stay in the list, empty, so that all keep their numbers. */
function worthKeeping(pages: Page[]): Page[] {
  const { first, last, pieces } = limits.keptPages;
  return pages.map((page, index) => {
    const isKept = index < first || index >= pages.length - last;
    return { ...page, pieces: isKept ? page.pieces.slice(0, pieces) : [] };
  });
}

export async function readDocument(request: DocumentRequest): Promise<DocumentReading> {
  const document = await open(request);
  const text = (document.text ?? textOf(linesOf(document.pages)))
    .slice(0, limits.textCharacters)
    .toWellFormed();
  const findings = exactly(request.kind, {
    'document.pages': document.pageCount,
    'document.title': document.title,
    'document.author': document.author,
  });
  if (!request.invoice) return { findings, text, obstacle: document.obstacle };

  const { templates, trying, ignoreXml, questions = [] } = request.invoice;
  const exact = trying || ignoreXml ? undefined : embeddedInvoice(document);
  const template = trying ?? pickTemplate(templates, text);
  const printed =
    exact && questions.length === 0 ? {} : readPrintedInvoice(document.pages, template, questions);
  const custom = Object.entries(printed).filter(([name]) => name.startsWith('custom.'));
  return {
    findings: { ...findings, ...(exact ?? printed), ...Object.fromEntries(custom) },
    pages: worthKeeping(document.pages),
    text,
    obstacle: document.obstacle,
    missingKeywords: trying && missingKeywords(trying, text),
  };
}
