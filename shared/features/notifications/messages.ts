import type { Approval } from '../../contract/approvals.ts';
import type { Comment } from '../../contract/comments.ts';
import type { FileRequest } from '../../contract/requests.ts';
import type { Services } from '../../core/services.ts';
import { actorOf, type Viewer } from '../../model/access/viewer.ts';
import type { Config } from '../../model/config/config.ts';
import { users } from '../../model/config/people.ts';
import type { FieldstoneEvent } from '../../model/files/event.ts';
import type { Place } from '../../model/files/paths.ts';
import type { FileState } from '../../model/files/record.ts';
import { HOUR } from '../../util/time.ts';
import {
  awaitedUsers,
  decisionsOf,
  isStuck,
  obstaclesOf,
  peopleBehind,
} from '../automations/approvals/assignees.ts';
import { findApproval, type StoredApproval } from '../automations/approvals/store.ts';
import { messageFor } from '../automations/approvals/wording.ts';
import { automations } from '../automations/definitions.ts';
import { showRun } from '../automations/runs/read.ts';
import { runKey } from '../automations/runs/run.ts';
import { starterOf } from '../automations/runs/store.ts';
import { readableTime } from '../automations/text/readable.ts';
import { findComment } from '../comments/store.ts';
import type { News } from './store.ts';
import type { NOTIFYING_EVENTS } from './topology.ts';

/** News, and who is to get it if they may. */
export interface Message {
  news: News;
  /** A user gets one notification for each occasion, however many events tell of it. */
  occasion: string;
  to: string[];
  /** The paragraphs of the mail, as this reader may see them. */
  details(reader: Viewer): Promise<(string | null)[]>;
  /** Of the messages that have this in common, a user gets only the first by mail. */
  series?: string;
}

export interface Happening {
  services: Services;
  config: Config;
  event: FieldstoneEvent;
  /** The event's file as it is now. */
  file: FileState | undefined;
}

function admins(config: Config): string[] {
  return config.all(users).flatMap(({ key, admin }) => (admin ? [key] : []));
}

function userName(config: Config, key: string): string {
  return config.find(users, key)?.name ?? key;
}

function automationName(config: Config, key: string): string {
  return config.find(automations, key)?.definition.name ?? key;
}

function due(config: Config, deadline: string | null): string | null {
  return deadline && `Due: ${readableTime(config, deadline)}`;
}

function approvalNews(config: Config, type: News['type'], approval: StoredApproval): News {
  return {
    ...{ type, file: approval.file?.id ?? null, about: approval.id },
    audience: approval.assignees.map(({ subject }) => subject),
    words: { automation: automationName(config, approval.automation), again: approval.round > 1 },
  };
}

async function aboutOpenApproval({ services, config, event, file }: Happening): Promise<Message[]> {
  const approval = await findApproval(services, (event.approval as Approval).id);
  if (approval?.status !== 'open') return [];
  const isOverdue = event.type === 'approval.overdue';
  const asking: Message = {
    news: approvalNews(config, isOverdue ? 'approval.overdue' : 'approval.opened', approval),
    occasion: `${approval.id} ${isOverdue ? 'overdue' : approval.round}`,
    to: [...awaitedUsers(config, approval, file), ...(isOverdue ? admins(config) : [])],
    details: async (reader) => [
      await messageFor(services, reader, approval.wording, file),
      due(config, approval.deadline),
    ],
  };
  const stuck: Message = {
    news: { ...approvalNews(config, 'approval.stuck', approval), audience: [] },
    occasion: `${approval.id} stuck ${approval.asking}`,
    to: admins(config),
    details: async () => obstaclesOf(config, approval, file),
  };
  return !isOverdue && isStuck(config, approval, file) ? [asking, stuck] : [asking];
}

async function aboutDecision({ services, config, event }: Happening): Promise<Message[]> {
  const approval = await findApproval(services, (event.approval as Approval).id);
  const last = approval && decisionsOf(approval).at(-1);
  if (!approval?.file || !last || approval.status === 'open' || approval.status === 'withdrawn') return [];
  const to = approval.starters.flatMap(({ key, id }) =>
    key !== last.by && config.find(users, key)?.id === id ? [key] : [],
  );
  const news: News = {
    ...approvalNews(config, 'approval.decided', approval),
    audience: ['everyone'],
    words: { who: userName(config, last.by), outcome: approval.status },
  };
  return [
    { news, occasion: `${approval.id} decided ${approval.round}`, to, details: async () => [last.comment] },
  ];
}

async function aboutRequest({ config, event }: Happening): Promise<Message[]> {
  const { id, type, assignee, file, share, path, destination, message, deadline } =
    event.request as FileRequest;
  const news: News = {
    type: event.type === 'request.overdue' ? 'request.overdue' : 'request.opened',
    ...{ file: type === 'move' ? file : null, about: id, audience: [assignee] },
    words: { path: destination ?? path },
  };
  const to = peopleBehind(config, { subject: assignee }).flatMap(({ user }) => user ?? []);
  return [
    {
      news,
      occasion: event.id,
      to,
      details: async () => [`Share: ${share}`, message, due(config, deadline)],
    },
  ];
}

async function aboutComment({ services, config, event, file }: Happening): Promise<Message[]> {
  const comment = file && (await findComment(services, file.id, (event.comment as Comment).id))?.value;
  if (!comment) return [];
  const news: News = {
    ...{ type: 'comment.mention', file: file.id, about: comment.id, audience: ['everyone'] },
    words: { who: userName(config, comment.by) },
  };
  const to = comment.mentions.filter((key) => key !== comment.by);
  return [{ news, occasion: comment.id, to, details: async () => [comment.text] }];
}

/** Admins hear of every failure, and others of the runs that they started by hand. */
async function aboutFailure({ services, config, event }: Happening): Promise<Message[]> {
  const run = (await services.state.get(runKey((event.run as { id: string }).id)))?.value;
  if (run?.status !== 'failed') return [];
  const starter = starterOf(run);
  const news: News = {
    ...{ type: 'run.failed', file: run.trigger.file?.id ?? null, about: run.id },
    audience: starter === null ? [] : [`user:${starter}`],
    words: { automation: automationName(config, run.automation) },
  };
  const limit = 'Further failures of this automation in the same hour are listed in the console only.';
  return [
    {
      ...{ news, occasion: event.id, to: [...admins(config), ...(starter === null ? [] : [starter])] },
      details: async (reader) => [(await showRun(services, reader, run)).reason, limit],
      series: `${run.automation} ${Math.floor(Date.parse(event.at) / HOUR)}`,
    },
  ];
}

/** Those who manage the old path may have no access to the new one, and then they are not told what it is. */
async function aboutGrants({ config, event, file }: Happening): Promise<Message[]> {
  const from = event.from as Place;
  const to = config
    .all(users)
    .map(({ key }) => key)
    .filter((user) => actorOf(config, { user }).has('admin', from));
  const news: News = {
    ...{ type: 'folder.grants_stayed', file: null, about: event.id },
    audience: to.map((key) => `user:${key}`),
    words: { path: from.path },
  };
  const details: Message['details'] = async (reader) => [
    file && reader.has('read', file) ? `It is now ${file.path} in the share ${file.share}.` : null,
    'Those who had access to it have none under its new name, until an admin grants it there.',
  ];
  return [{ news, occasion: event.id, to, details }];
}

export const messagesOn: Record<
  (typeof NOTIFYING_EVENTS)[number],
  (happening: Happening) => Promise<Message[]>
> = {
  'approval.opened': aboutOpenApproval,
  'approval.overdue': aboutOpenApproval,
  'approval.decided': aboutDecision,
  'request.opened': aboutRequest,
  'request.overdue': aboutRequest,
  'comment.added': aboutComment,
  'comment.edited': aboutComment,
  'run.failed': aboutFailure,
  'folder.grants_stayed': aboutGrants,
};
