import * as z from 'zod';
import { byId, Id, Instant, pageOf, pageQuery, Subject } from './common.ts';
import { defineRoute } from './route.ts';

export const MAX_ASSIGNEES = 50;

const ApprovalStatus = z.enum(['open', 'approved', 'rejected', 'withdrawn']);
const Verdict = z.enum(['approve', 'reject']);

const Decision = z.object({
  by: z.string(),
  decision: Verdict,
  comment: z.string().nullable(),
  at: Instant,
});
export type Decision = z.output<typeof Decision>;

/** A decision as a file's history keeps it. */
export const DecisionRecord = z.object({
  approval: z.string(),
  decision: Verdict,
  comment: z.string().nullable(),
  content: z
    .object({
      version: z.int().describe("The file's version."),
      size: z.int(),
      modifiedAt: Instant,
      etag: z.string().optional(),
      versionId: z.string().optional().describe("The object's version, in a versioned bucket."),
    })
    .describe('What was decided on.'),
});
export type DecisionRecord = z.output<typeof DecisionRecord>;

const Approval = z
  .object({
    id: z.string(),
    status: ApprovalStatus,
    file: z.string().nullable(),
    share: z.string().nullable(),
    path: z.string().nullable(),
    run: z.string(),
    automation: z.string(),
    message: z.string().nullable().describe('Filled in with what the caller may see.'),
    assignees: z.array(z.string()),
    waitingFor: z.array(z.string()).describe('The assignees who have yet to decide.'),
    need: z.enum(['any', 'all']),
    deadline: Instant.nullable(),
    overdue: z.boolean(),
    round: z.int().describe('Starts at 1, and grows each time that a change voids the decisions.'),
    decisions: z.array(Decision).describe("Those of this round. The file's history has all."),
    can: z.object({ approve: z.boolean(), reject: z.boolean() }).describe('What the caller may do now.'),
    obstacles: z.array(z.string()).describe('For admins: why an assignee cannot approve.'),
    reason: z.string().nullable().describe('Why it was withdrawn.'),
    createdAt: Instant,
    closedAt: Instant.nullable(),
  })
  .meta({ id: 'Approval' });
export type Approval = z.output<typeof Approval>;

const ApprovalQuery = z.strictObject({
  status: ApprovalStatus.optional(),
  file: Id.optional(),
  assignee: z.literal('me').optional().describe('Narrows the list of an admin to their own.'),
  ...pageQuery,
});
export type ApprovalQuery = z.output<typeof ApprovalQuery>;

const DecisionRequest = z.strictObject({
  decision: Verdict,
  comment: z.string().max(4000).optional(),
  round: z.int().min(1).optional().describe('The round that you saw. In a later one the call is refused.'),
});
export type DecisionRequest = z.output<typeof DecisionRequest>;

export const approvals = {
  list: defineRoute({
    method: 'GET',
    path: '/v1/approvals',
    summary: "The approvals assigned to the caller and their groups, or an admin's view of all. Newest first",
    access: 'user',
    query: ApprovalQuery,
    response: pageOf(Approval),
  }),
  get: defineRoute({
    method: 'GET',
    path: '/v1/approvals/{id}',
    summary: 'An approval',
    access: 'user',
    params: byId,
    response: Approval,
  }),
  decide: defineRoute({
    method: 'POST',
    path: '/v1/approvals/{id}/decision',
    summary: 'Approves or rejects, as an assignee who may read the file',
    access: 'user',
    params: byId,
    body: DecisionRequest,
    response: Approval,
  }),
  reassign: defineRoute({
    method: 'POST',
    path: '/v1/approvals/{id}/reassign',
    summary: 'Replaces the assignees of an open approval. Those who stay keep their decisions',
    access: 'admin',
    params: byId,
    body: z.strictObject({ assignees: z.array(Subject).min(1).max(MAX_ASSIGNEES) }),
    response: Approval,
  }),
};
