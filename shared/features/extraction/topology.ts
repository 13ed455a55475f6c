import { dataPrefixes } from '../../aws/keys.ts';
import { readsShares, writesFiles } from '../../aws/topology/common-grants.ts';
import { invoke, listing, objects, publish, send } from '../../aws/topology/grants.ts';
import type { Feature } from '../../aws/topology/part.ts';
import { EVENT_SOURCE } from '../../aws/topology/resources.ts';

/** Set on the extract function of a deployment that has opted in. */
export const TEXTRACT_VARIABLE = 'FIELDSTONE_TEXTRACT';

const readsKeptTexts = [listing('data'), objects('data', dataPrefixes.texts, 'read')];

/** What `readText` needs. */
export const readsTexts = [...readsKeptTexts, invoke('extract')];

export const extraction: Feature = {
  functions: {
    extract: {
      description: 'Reads values and text from new files',
      trigger: { type: 'queue', queue: 'extract', batchSize: 10 },
      memoryMb: 2048,
      timeoutSeconds: 280,
      grants: [
        ...writesFiles,
        ...readsShares,
        ...readsKeptTexts,
        objects('data', dataPrefixes.texts, 'write', 'delete'),
        send('extract'),
        publish,
      ],
      loops: true,
      workers: ['shared/features/extraction/reading/reading-worker.ts'],
      packages: ['unpdf', 'tesseract.js', '@tesseract.js-data/eng'],
    },
    mail: {
      description: 'Stores the mail that SES has received in the folders of its inboxes',
      trigger: { type: 'queue', queue: 'mail', batchSize: 1 },
      memoryMb: 1536,
      timeoutSeconds: 180,
      grants: [...writesFiles, objects('data', dataPrefixes.mail, 'read'), send('mail'), publish],
      loops: true,
    },
  },
  rules: {
    newContent: {
      bus: 'fieldstone',
      queue: 'extract',
      pattern: () => ({
        source: [EVENT_SOURCE],
        'detail-type': ['file.uploaded', 'file.copied', 'file.moved', 'file.deleted'],
      }),
    },
  },
  needs: { api: readsTexts, run: readsTexts, jobs: [invoke('extract')], search: readsKeptTexts },
};
