import { sendMail } from '../../aws/topology/grants.ts';
import type { TopologyPart } from '../../aws/topology/part.ts';
import { EVENT_SOURCE } from '../../aws/topology/resources.ts';

export const NOTIFYING_EVENTS = [
  'approval.opened',
  'approval.overdue',
  'approval.decided',
  'request.opened',
  'request.overdue',
  'comment.added',
  'comment.edited',
  'run.failed',
  'folder.grants_stayed',
] as const;

/** It shares the queue `trigger`. Each further queue costs money while idle, and room among the API's variables. */
export const topology: TopologyPart = {
  rules: {
    notifyingEvents: {
      bus: 'fieldstone',
      queue: 'trigger',
      pattern: () => ({ source: [EVENT_SOURCE], 'detail-type': [...NOTIFYING_EVENTS] }),
    },
  },
  needs: { trigger: [sendMail] },
};
