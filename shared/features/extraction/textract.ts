import type { ExpenseDocument, ExpenseField, TextractClient } from '@aws-sdk/client-textract';
import { clientSettings } from '../../aws/clients.ts';
import type { InvoicePart, LinePart } from '../../contract/extraction.ts';
import type { Services } from '../../core/services.ts';
import { sameValue } from '../../model/values/value.ts';
import { own } from '../../util/collections.ts';
import { memoize } from '../../util/concurrency.ts';
import { type Findings, type InvoiceLine, type Reading, Unreadable } from './findings.ts';
import { readPart } from './invoice/by-template.ts';
import { bestOf, type Candidate, DOUBTFUL, type Sheet } from './invoice/candidates.ts';
import type { InvoiceCandidates } from './invoice/general.ts';
import { asFindings } from './invoice/printed.ts';
import { inThread } from './reading/reading-threads.ts';
import type { Source } from './source.ts';
import { DEFAULT_THRESHOLD } from './targets.ts';
import { amountsIn } from './text/amounts.ts';
import { conventionsOf } from './text/conventions.ts';

/** A synchronous call takes one page. The quotas allow it 10 MB, and the SDK's reference 5 MB. */
const MAX_BYTES = 5 * 1000 * 1000;
const MAX_PAGES = 5;
const IMAGE_SIGNATURE = /^(\xff\xd8\xff|\x89PNG|II\*|MM\0\*)/;

/** These are the document's fault, and the local reading stands. */
const REFUSALS = ['UnsupportedDocumentException', 'BadDocumentException', 'DocumentTooLargeException'];

const SUMMARY_TYPES: Record<string, InvoicePart> = {
  INVOICE_RECEIPT_ID: 'number',
  INVOICE_RECEIPT_DATE: 'date',
  DUE_DATE: 'dueDate',
  VENDOR_NAME: 'seller',
  RECEIVER_NAME: 'buyer',
  TOTAL: 'total',
  SUBTOTAL: 'net',
  TAX: 'tax',
};

const LINE_TYPES: Record<string, LinePart> = {
  ITEM: 'description',
  PRODUCT_CODE: 'code',
  QUANTITY: 'quantity',
  UNIT_PRICE: 'unitPrice',
  PRICE: 'net',
};

const clientOf = memoize(async ({ environment }: Services): Promise<TextractClient> => {
  const { TextractClient } = await import('@aws-sdk/client-textract');
  const requestHandler = { connectionTimeout: 3000, socketTimeout: 20_000 };
  return new TextractClient({ ...clientSettings(environment), requestHandler });
});

async function pagesOf(source: Source): Promise<{ pages: Uint8Array[]; isWhole: boolean }> {
  const bytes = await source.bytes();
  if (IMAGE_SIGNATURE.test(Buffer.from(bytes.subarray(0, 4)).toString('latin1')))
    return { pages: [bytes], isWhole: true };
  try {
    if (source.kind === 'pdf') return await inThread('singlePages', { bytes, most: MAX_PAGES });
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
  }
  return { pages: [], isWhole: false };
}

async function analyze(services: Services, Bytes: Uint8Array): Promise<ExpenseDocument[] | undefined> {
  if (Bytes.length > MAX_BYTES) return undefined;
  const { AnalyzeExpenseCommand } = await import('@aws-sdk/client-textract');
  try {
    const answer = await (await clientOf(services)).send(new AnalyzeExpenseCommand({ Document: { Bytes } }));
    return answer.ExpenseDocuments ?? [];
  } catch (error) {
    if (!REFUSALS.includes((error as Error).name)) throw error;
    services.log.warn('Textract refused a page.', { error });
    return undefined;
  }
}

function confidenceOf({ Type, ValueDetection }: ExpenseField): number {
  return Math.min(Type?.Confidence ?? 0, ValueDetection?.Confidence ?? 0) / 100;
}

function linesIn(documents: ExpenseDocument[], { decimalMark }: Sheet): Candidate<InvoiceLine[]> | undefined {
  const items = documents
    .flatMap(({ LineItemGroups = [] }) => LineItemGroups)
    .flatMap(({ LineItems = [] }) => LineItems)
    .map(({ LineItemExpenseFields = [] }) =>
      LineItemExpenseFields.filter(({ Type }) => own(LINE_TYPES, Type?.Text ?? '')),
    );
  const value = items.map((fields): InvoiceLine => {
    const cells = fields.map(({ Type, ValueDetection }) => {
      const [part, text = ''] = [own(LINE_TYPES, Type?.Text ?? ''), ValueDetection?.Text];
      return [
        part,
        part === 'description' || part === 'code' ? text : amountsIn(text, decimalMark)[0]?.value,
      ];
    });
    return Object.fromEntries(cells);
  });
  if (value.length === 0) return undefined;
  const text = value.map(({ description }) => description).join('; ');
  return { value, text, confidence: Math.min(1, ...items.flat().map(confidenceOf)) };
}

/** Textract answers values as they are printed, so they go through the same reading as a template's. */
function findingsIn(documents: ExpenseDocument[], isWhole: boolean): Findings {
  const fields = documents.flatMap(({ SummaryFields = [] }) => SummaryFields);
  const printed = [
    ...documents.flatMap(({ Blocks = [] }) => Blocks.filter(({ BlockType }) => BlockType === 'LINE')),
    ...fields.flatMap(({ LabelDetection, ValueDetection }) => [LabelDetection, ValueDetection]),
  ];
  const text = printed.map((detection) => detection?.Text ?? '').join('\n');
  const sheet: Sheet = { lines: [], spots: [], text, isScan: true, ...conventionsOf(text) };

  const found: InvoiceCandidates = {};
  for (const [type, part] of Object.entries(SUMMARY_TYPES)) {
    const candidates = fields
      .filter(({ Type }) => Type?.Text === type)
      .flatMap((field) => {
        const written = field.ValueDetection?.Text ?? '';
        const evidence = {
          confidence: confidenceOf(field),
          text: `${field.LabelDetection?.Text ?? ''} ${written}`.trim(),
        };
        return readPart(part, written, sheet, evidence) ?? [];
      });
    const best = bestOf(candidates);
    if (best) found[part] = best;
  }
  const total = fields.find(({ Type, Currency }) => Type?.Text === 'TOTAL' && Currency?.Code);
  if (total && found.total) found.currency = { ...found.total, value: total.Currency?.Code };
  const lines = isWhole ? linesIn(documents, sheet) : undefined;
  return asFindings('textract', lines ? { ...found, lines } : found);
}

/** A template's value stands. Otherwise the surer reader wins, and two sure readers that differ leave a doubt. */
function merge(local: Findings, remote: Findings): Findings {
  const merged = { ...local };
  for (const [name, theirs] of Object.entries(remote)) {
    const ours = local[name];
    if (ours?.extractor.startsWith('template:')) continue;
    const surer = ours && ours.confidence >= theirs.confidence ? ours : theirs;
    const isDisputed =
      ours !== undefined &&
      !Array.isArray(ours.value) &&
      !sameValue(ours.value, theirs.value) &&
      Math.min(ours.confidence, theirs.confidence) >= DEFAULT_THRESHOLD;
    merged[name] = isDisputed ? { ...surer, confidence: DOUBTFUL } : surer;
  }
  return merged;
}

/** Asks Textract, which bills each page, only about an invoice that local reading left a doubt about. */
export async function withTextract(
  services: Services,
  source: Source,
  local: Findings,
  wanted: string[],
): Promise<Reading> {
  const isExact = Object.values(local).some(({ extractor }) => extractor === 'e-invoice');
  const isOpen = (name: string): boolean =>
    name.startsWith('invoice.') && (local[name]?.confidence ?? 0) < DEFAULT_THRESHOLD;
  if (isExact || !wanted.some(isOpen)) return { findings: local };

  const { pages, isWhole } = await pagesOf(source);
  const answers: (ExpenseDocument[] | undefined)[] = [];
  try {
    // One after the other, since an account starts with a quota of a few calls a second.
    for (const page of pages) answers.push(await analyze(services, page));
  } catch (error) {
    services.log.warn('Textract did not answer.', { error });
    const detail = `Textract did not answer (${(error as Error).name}). The values are those of local reading. Read the file again to ask it once more.`;
    return { findings: local, obstacle: { cause: 'unavailable', detail } };
  }
  const documents = answers.flatMap((answer) => answer ?? []);
  return { findings: merge(local, findingsIn(documents, isWhole && !answers.includes(undefined))) };
}
