import { AwsError, type AwsService, jsonCall, jsonError, jsonReply, notImplemented } from './protocol.ts';

const MAX_BYTES = 5 * 1024 * 1024;

async function requireOnePage(bytes: Buffer): Promise<void> {
  if (bytes.length > MAX_BYTES)
    throw new AwsError(400, 'DocumentTooLargeException', 'The document is over 5 MB.');
  if (/^(\xff\xd8\xff|\x89PNG|II\*|MM\0\*)/.test(bytes.toString('latin1', 0, 4))) return;
  const { PDFDocument } = await import('pdf-lib');
  const pdf = await PDFDocument.load(bytes).catch(() => undefined);
  if (pdf?.getPageCount() !== 1) {
    throw new AwsError(400, 'UnsupportedDocumentException', 'Request has unsupported document format');
  }
}

/** Holds a call to AnalyzeExpense to Textract's limits, and recognizes nothing. */
export function textractService(): AwsService {
  return {
    describeError: jsonError,
    prepare(request) {
      const { operation, input } = jsonCall(request);
      const { Bytes } = (input.Document ?? {}) as { Bytes?: string };
      if (operation !== 'AnalyzeExpense' || !Bytes)
        throw notImplemented('any call to Textract but AnalyzeExpense with bytes');
      return {
        operation,
        input: {},
        permissions: [{ action: 'textract:AnalyzeExpense', resource: '*' }],
        async perform() {
          await requireOnePage(Buffer.from(Bytes, 'base64'));
          return jsonReply({ DocumentMetadata: { Pages: 1 }, ExpenseDocuments: [] });
        },
      };
    },
  };
}
