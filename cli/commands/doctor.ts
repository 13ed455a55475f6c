import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Command } from 'commander';
import type { Client } from '../../shared/contract/sdk.ts';
import { count } from '../arguments.ts';
import { printable } from '../output.ts';
import { type Session, withTarget } from '../session.ts';

interface Check {
  hop: string;
  /** Where to look if it fails. */
  hint: string;
  run(): Promise<unknown>;
}

interface Finding {
  hop: string;
  ok: boolean;
  detail?: string;
}

const CONTENT = 'Fieldstone checks itself with this file, and then deletes it.\n';

/** The main job, hop by hop, with a file, a field, a category and an automation of its own. */
class Examination {
  readonly #session: Session;
  readonly #client: Client;
  readonly #patienceMs: number;
  readonly #key = `doctor-${randomBytes(4).toString('hex')}`;
  readonly #folder = `fieldstone-${this.#key}/`;
  readonly #cleanUps: (() => Promise<unknown>)[] = [];
  #id = '';

  constructor(session: Session, patienceSeconds: number) {
    this.#session = session;
    this.#client = session.client;
    this.#patienceMs = patienceSeconds * 1000;
  }

  checks(): Check[] {
    const client = this.#client;
    const { share } = this.#session;
    const params = (): { id: string } => ({ id: this.#id });
    return [
      { hop: 'API', hint: "Check the URL, and the api function's log.", run: () => client.system.health() },
      { hop: 'Token', hint: 'The doctor needs an admin token.', run: () => client.system.deadLetters() },
      { hop: 'Schema', hint: "See the api function's log.", run: () => this.#configure() },
      {
        hop: 'Bucket CORS',
        hint: 'Browsers cannot upload until the bucket allows PUT from the console, with any header.',
        run: () => this.#preflight(),
      },
      {
        hop: 'Upload',
        hint: "Check the bucket's policy, and its encryption key's.",
        run: () => this.#upload(),
      },
      {
        hop: 'Object event',
        hint: "Is EventBridge on for the bucket? It needs about five minutes after a deploy. See the ingest function's log.",
        run: () =>
          this.#until(
            async () => (await client.files.list({ query: { share, folder: this.#folder } })).items[0]?.id,
            (id) => {
              this.#id = id;
            },
          ),
      },
      {
        hop: 'Write',
        hint: "See the api function's log.",
        run: () => client.files.updateFields({ params: params(), body: { set: { [this.#key]: 1 } } }),
      },
      {
        hop: 'Relay',
        hint: "See the relay function's log, and its stream trigger.",
        run: () =>
          this.#until(async () =>
            (await client.files.history({ params: params() })).items.find(({ version }) => version === 1),
          ),
      },
      {
        hop: 'Bus',
        hint: "See the bus's rule, and the dispatch function's log.",
        run: () =>
          this.#until(async () => (await client.runs.list({ query: { automation: this.#key } })).items[0]),
      },
      {
        hop: 'Automation',
        hint: "See the run function's log.",
        run: () =>
          this.#until(async () => (await client.files.get({ params: params() })).fields[this.#key] === 2),
      },
      {
        hop: 'Search',
        hint: "See the search function's log.",
        run: () =>
          this.#until(
            async () =>
              (await client.search.query({ body: { filter: { [this.#key]: { _eq: 2 } } } })).total > 0,
          ),
      },
      { hop: 'Download', hint: "Check the bucket's policy.", run: () => this.#download() },
    ];
  }

  /** Undoes all that was made, last first. One step that fails does not keep the others from being tried. */
  async cleanUp(): Promise<void> {
    const failures: unknown[] = [];
    for (const undo of this.#cleanUps.reverse()) await undo().catch((error) => failures.push(error));
    if (failures.length > 0) throw failures[0];
  }

  get leftovers(): string {
    return `Remove what is left of ${this.#folder}, and of the field, category and automation ${this.#key}.`;
  }

  async #configure(): Promise<void> {
    const { schema, automations, values } = this.#client;
    const [key, params] = [this.#key, { key: this.#key }];
    const promote = (): Promise<unknown> =>
      schema.promote({ body: { only: { fields: [key], categories: [key] } } });
    await schema.putField({ params, body: { name: key, type: 'number', permissions: [] } });
    await schema.putCategory({
      params,
      body: { name: key, match: { $path: { _starts_with: this.#folder } }, fields: [key] },
    });
    this.#cleanUps.push(async () => {
      await schema.deleteCategory({ params });
      await schema.deleteField({ params });
      await promote();
      await values.purge({ params, wait: 10 });
    });
    await promote();

    const trigger = { type: 'event' as const, events: ['file.fields_changed'], fields: [key] };
    const steps = [{ type: 'setFields' as const, set: { [key]: 2 } }];
    await automations.put({ params, body: { name: key, trigger, filter: { [key]: { _eq: 1 } }, steps } });
    this.#cleanUps.push(() => automations.delete({ params }));
  }

  #sign(): ReturnType<Client['files']['upload']> {
    return this.#client.files.upload({
      body: { share: this.#session.share, path: `${this.#folder}check.txt`, size: CONTENT.length },
    });
  }

  async #preflight(): Promise<void> {
    const { url, headers } = await this.#sign();
    const asked = {
      'access-control-request-method': 'PUT',
      'access-control-request-headers': Object.keys(headers).join(','),
    };
    const response = await fetch(url, {
      method: 'OPTIONS',
      headers: { origin: this.#session.url, ...asked },
    });
    const allowed = response.headers.get('access-control-allow-origin');
    if (allowed !== '*' && allowed !== this.#session.url)
      throw new Error(`The bucket answered ${response.status}, and does not allow ${this.#session.url}.`);
  }

  async #upload(): Promise<void> {
    const { url, method, headers } = await this.#sign();
    const response = await fetch(url, { method, headers, body: CONTENT });
    if (!response.ok) throw new Error(`The bucket answered ${response.status}: ${await response.text()}`);
    // A lookup finds the object even if its event never came.
    this.#cleanUps.push(async () =>
      this.#client.files.delete({
        params: { id: (await this.#session.file(`${this.#folder}check.txt`)).id },
      }),
    );
  }

  async #download(): Promise<void> {
    const response = await fetch((await this.#client.files.download({ params: { id: this.#id } })).url);
    if ((await response.text()) !== CONTENT)
      throw new Error(`The bucket answered ${response.status}, and not the file's content.`);
  }

  async #until<T>(look: () => Promise<T | undefined | false>, then?: (found: T) => void): Promise<void> {
    const deadline = Date.now() + this.#patienceMs;
    while (Date.now() < deadline) {
      const found = await look();
      if (found) return then?.(found);
      await sleep(200);
    }
    throw new Error(`Nothing arrived within ${this.#patienceMs / 1000} seconds.`);
  }
}

async function doctor(session: Session, { timeout }: { timeout: number }): Promise<void> {
  const examination = new Examination(session, timeout);
  const findings: Finding[] = [];
  const attempt = async ({ hop, hint, run }: Check): Promise<boolean> => {
    const detail = await run().then(
      () => undefined,
      (error: Error) => `${error.message} ${hint}`,
    );
    findings.push({ hop, ok: detail === undefined, detail });
    if (!session.json)
      console.log(printable(detail === undefined ? `ok      ${hop}` : `FAILED  ${hop}: ${detail}`));
    return detail === undefined;
  };

  for (const check of examination.checks()) {
    // Only browsers need CORS, so the hops after it can still be tried.
    if (!(await attempt(check)) && check.hop !== 'Bucket CORS') break;
  }
  await attempt({ hop: 'Clean-up', hint: examination.leftovers, run: () => examination.cleanUp() });
  const ok = findings.every((finding) => finding.ok);
  if (!ok) process.exitCode = 1;
  session.print({ ok, findings }, () =>
    ok ? `\n${session.url} works.` : `\n${session.url} does not work as it should.`,
  );
}

export function addDoctorCommand(program: Command): void {
  program
    .command('doctor')
    .description('run the main job in a scratch folder, name the hop that fails, and clean up')
    .option('--timeout <seconds>', 'how long to wait for each hop', count, 90)
    .action(withTarget(doctor));
}
