import { Argument, type Command } from 'commander';
import type { Approval, Decision } from '../../shared/contract/approvals.ts';
import type { Comment } from '../../shared/contract/comments.ts';
import { paginate } from '../../shared/contract/sdk.ts';
import { table } from '../output.ts';
import { type Session, withSession, withTarget } from '../session.ts';

function approvalTable(approvals: Approval[]): string {
  const rows = approvals.map(({ id, path, status, overdue, waitingFor, deadline, message }) => [
    id,
    path,
    status === 'open' && overdue ? 'overdue' : status,
    waitingFor.join(', '),
    deadline,
    message,
  ]);
  return table(['approval', 'file', 'status', 'waiting for', 'deadline', 'message'], rows);
}

function commentTable(comments: Comment[]): string {
  return table(
    ['by', 'at', 'text'],
    comments.map(({ by, at, text }) => [by, at, text]),
  );
}

async function approvals(session: Session, options: { all?: boolean; file?: string }): Promise<void> {
  const file = options.file && (await session.file(options.file)).id;
  const status = options.all ? undefined : 'open';
  const items = await Array.fromAsync(
    paginate((cursor) => session.client.approvals.list({ query: { status, file, cursor } })),
  );
  session.print(items, () => approvalTable(items));
}

async function decide(
  session: Session,
  id: string,
  decision: Decision['decision'],
  { comment }: { comment?: string },
): Promise<void> {
  const approval = await session.client.approvals.decide({ params: { id }, body: { decision, comment } });
  session.print(approval, () => approvalTable([approval]));
}

async function reassign(session: Session, id: string, assignees: string[]): Promise<void> {
  const approval = await session.client.approvals.reassign({ params: { id }, body: { assignees } });
  session.print(approval, () => approvalTable([approval]));
}

async function comments(session: Session, name: string, { add }: { add?: string }): Promise<void> {
  if (add !== undefined) session.announceTarget();
  const params = { id: (await session.file(name)).id };
  if (add !== undefined) {
    const added = await session.client.comments.add({ params, body: { text: add } });
    return session.print(added, () => commentTable([added]));
  }
  const items = await Array.fromAsync(
    paginate((cursor) => session.client.comments.list({ params, query: { cursor } })),
  );
  session.print(items, () => commentTable(items));
}

export function addApprovalCommands(program: Command): void {
  program
    .command('approvals')
    .description("list the open approvals that are yours, or an admin's view of all")
    .option('--all', 'also those that are closed')
    .option('--file <path>', 'only of this file')
    .action(withSession(approvals));
  program
    .command('decide')
    .description('approve or reject')
    .argument('<approval>', 'its id')
    .addArgument(new Argument('<decision>').choices(['approve', 'reject']))
    .option('--comment <text>', "goes into the file's history")
    .action(withTarget(decide));
  program
    .command('reassign')
    .description('replace the assignees of an open approval')
    .argument('<approval>', 'its id')
    .argument('<assignees...>', 'user:KEY or group:KEY')
    .action(withTarget(reassign));
  program
    .command('comments')
    .description("show a file's comments, or add one")
    .argument('<file>', 'a path, or id:ID')
    .option('--add <text>', 'in which @KEY mentions a user')
    .action(withSession(comments));
}
