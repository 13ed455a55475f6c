import { objects, send } from '../../aws/topology/grants.ts';
import type { TopologyPart } from '../../aws/topology/part.ts';
import { managesFiles } from '../ingest/topology.ts';

/** The folder of the data bucket that holds mail as SES received it. */
const MAIL_PREFIX = 'mail/';

export const topology: TopologyPart = {
  functions: {
    mail: {
      description: 'Stores the mail that SES has received in the folders of its inboxes',
      trigger: { type: 'queue', queue: 'mail', batchSize: 1, order: 10 },
      memoryMb: 1536,
      timeoutSeconds: 180,
      grants: [...managesFiles, objects('data', MAIL_PREFIX, 'read'), send('mail')],
      loops: true,
    },
  },
  received: { prefix: MAIL_PREFIX, queue: 'mail' },
};
