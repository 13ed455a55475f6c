import type { Command } from 'commander';
import type { Run } from '../../shared/contract/runs.ts';
import { count, jsonObject } from '../arguments.ts';
import { printable, table } from '../output.ts';
import { describeJob, type Session, withSession, withTarget } from '../session.ts';

function runTable(runs: Run[]): string {
  const rows = runs.map(({ id, automation, path, status, createdAt, reason }) => [
    id,
    automation,
    path,
    status,
    createdAt,
    reason,
  ]);
  return table(['run', 'automation', 'file', 'status', 'started', 'reason'], rows);
}

async function run(
  session: Session,
  key: string,
  names: string[],
  options: { inputs?: Record<string, unknown>; wait: boolean },
): Promise<void> {
  const files = await Promise.all(names.map(async (name) => (await session.file(name)).id));
  const { items } = await session.client.automations.run({
    params: { key },
    body: { files, inputs: options.inputs },
  });
  for (const [index, { id }] of items.entries()) {
    while (options.wait && /^(queued|running)$/.test(items[index]?.status ?? '')) {
      items[index] = await session.client.runs.get({ params: { id }, wait: 25 });
    }
  }
  if (items.some(({ status }) => status === 'failed' || status === 'stopped')) process.exitCode = 1;
  session.print(items, () => runTable(items));
}

async function runs(
  session: Session,
  id: string | undefined,
  options: { automation?: string; file?: string; status?: Run['status']; limit: number },
): Promise<void> {
  if (id === undefined) {
    const file = options.file && (await session.file(options.file)).id;
    const { items } = await session.client.runs.list({ query: { ...options, file } });
    return session.print(items, () => runTable(items));
  }
  const found = await session.client.runs.get({ params: { id } });
  const steps = table(
    ['step', 'type', 'status', 'result'],
    found.steps.map(({ step, type, status, error, result }) => [step, type, status, error ?? result]),
  );
  const logs = found.logs.map(({ at, level, message }) => printable(`${at} ${level} ${message}`));
  session.print(found, () => [runTable([found]), '', steps, ...logs].join('\n'));
}

async function jobs(
  session: Session,
  id: string | undefined,
  options: { cancel?: boolean; undo?: boolean; wait?: boolean },
): Promise<unknown> {
  const api = session.client.jobs;
  if (id === undefined) {
    if (Object.keys(options).length > 0) throw new Error("Give the job's id.");
    const { items } = await api.list();
    const rows = items.map(({ id, type, status, progress, owner, createdAt }) => [
      id,
      type,
      status,
      `${progress.done} of ${progress.total ?? '?'}`,
      owner,
      createdAt,
    ]);
    return session.print(items, () => table(['job', 'type', 'status', 'progress', 'owner', 'started'], rows));
  }
  const params = { id };
  if (options.undo || options.cancel) session.announceTarget();
  if (options.undo) return session.finish(await api.undo({ params }));
  const job = await (options.cancel ? api.cancel : api.get)({ params });
  return options.wait ? session.finish(job) : session.print(job, () => describeJob(job));
}

async function crawl(
  session: Session,
  key: string | undefined,
  { wait }: { wait: boolean },
): Promise<unknown> {
  const job = await session.client.shares.crawl({ params: { key: key ?? session.share } });
  return wait ? session.finish(job) : session.print(job, () => describeJob(job));
}

export function addWorkCommands(program: Command): void {
  program
    .command('run')
    .description('run an automation, once or on each of these files')
    .argument('<automation>', 'its key')
    .argument('[files...]', 'paths, or id:ID')
    .option('--inputs <json>', 'its inputs, as a JSON object', jsonObject)
    .option('--no-wait', 'do not wait for the end')
    .action(withTarget(run));
  program
    .command('runs')
    .description("list runs, or show one's steps and logs")
    .argument('[id]')
    .option('--automation <key>', 'only of this automation')
    .option('--file <path>', 'only on this file')
    .option('--status <status>', 'such as failed')
    .option('--limit <count>', 'how many', count, 20)
    .action(withSession(runs));
  program
    .command('crawl')
    .description("make a share's records agree with its bucket")
    .argument('[share]')
    .option('--no-wait', 'do not wait for the end')
    .action(withTarget(crawl));
  program
    .command('jobs')
    .description('list jobs, or show, await, cancel or undo one')
    .argument('[id]')
    .option('--wait', 'wait for its end')
    .option('--cancel', 'stop it')
    .option('--undo', 'take its changes back')
    .action(withSession(jobs));
}
