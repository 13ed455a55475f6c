import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { S3Client } from '@aws-sdk/client-s3';
import { createClient } from '../../shared/contract/client.ts';
import { createClient as createPatientClient } from '../../shared/contract/sdk.ts';
import { check } from './checker.ts';
import { seeded } from './random.ts';
import { AUTOMATION, FIELDS, persistently, Workload } from './workload.ts';

const SETTLE_POLLS = 6000;

class FaultySystem {
  data = mkdtempSync(join(tmpdir(), 'fieldstone-faults-'));
  faults = {};

  async start(settings) {
    const argument = JSON.stringify({ data: this.data, port: 0, ...settings });
    this.child = fork(new URL('faulty-runner.ts', import.meta.url), [argument], { execArgv: [] });
    const { url, token, s3 } = await new Promise((resolve, reject) => {
      this.child.on('message', ({ connection, fault }) =>
        fault ? Object.assign(this.faults, { [fault]: (this.faults[fault] ?? 0) + 1 }) : resolve(connection),
      );
      this.child.on('exit', () => reject(new Error('The runner did not start.')));
    });
    this.connection = { url, token };
    this.api = createClient(this.connection);
    this.s3 = new S3Client({ endpoint: s3.endpoint, region: s3.region, credentials: s3, maxAttempts: 1 });
    this.bucket = s3.bucket;
  }

  async kill() {
    if (this.child.kill('SIGKILL')) await once(this.child, 'exit');
  }

  async settle() {
    for (let poll = 0; (await persistently(() => this.api.system.status())).pending > 0; poll++) {
      if (poll === SETTLE_POLLS) throw new Error('The background work does not end.');
      await sleep(100);
    }
  }
}

/** Runs the workload under faults and kills, lets the system settle, and answers what the checker finds. */
export async function runTrial({
  seed,
  operations,
  kills,
  without = undefined,
  likeAws = false,
  onKill = () => {},
}) {
  const system = new FaultySystem();
  const start = (life, calm = false) => system.start({ seed: [seed, life], without, calm, likeAws });
  try {
    await start(0);
    const categories = [{ key: 'all', name: 'All', match: {}, fields: FIELDS.map(({ key }) => key) }];
    await persistently(() => system.api.schema.putDraft({ body: { fields: FIELDS, categories } }));
    await persistently(() => system.api.schema.promote());
    await persistently(() => system.api.automations.put({ params: { key: 'count' }, body: AUTOMATION }));

    const workload = new Workload(system, { seed, operations });
    const random = seeded(seed, 'kills');
    const moments = Array.from({ length: kills }, () => random.below(operations)).sort(
      (left, right) => left - right,
    );
    const running = workload.run();
    for (const [index, moment] of moments.entries()) {
      while (workload.done < moment) await Promise.race([sleep(5), running]);
      await system.kill();
      onKill(workload.done);
      await start(index + 1);
    }
    await running;
    await system.settle();

    // The checker reads from a cold start, without faults.
    await system.kill();
    await start('last', true);
    await system.settle();
    if (likeAws) system.api = createPatientClient(system.connection);
    return { violations: await check(system, workload), faults: system.faults };
  } finally {
    await system.kill();
    rmSync(system.data, { recursive: true, force: true });
  }
}
