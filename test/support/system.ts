import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { inflateRawSync } from 'node:zlib';
import { afterAll, afterEach, beforeAll, expect, inject } from 'vitest';
import { AwsError } from '../../local/cloud/protocol.ts';
import { ownerServices } from '../../local/owner-services.ts';
import { startRunner } from '../../local/runner.ts';
import { PATIENCE_MS } from '../../shared/contract/retries.ts';
import { writeFile } from '../../shared/core/files/write.ts';
import { engineState } from '../../shared/features/search/engines.ts';
import { SYSTEM } from '../../shared/model/files/caller.ts';
import { authorOf, newOperation } from '../../shared/model/files/record.ts';
import { Driver } from './driver.ts';
import { deniedAmong } from './iam.ts';
import { needsOf } from './needs.ts';
import { synthesizedTemplate } from './template.ts';

export function temporaryFolder() {
  return mkdtempSync(join(tmpdir(), 'fieldstone-test-'));
}

/** A call's input as text, in which deflated items can be read. */
export function textOf({ input }) {
  const inflated = (name, value) =>
    name === 'data' && value.B ? inflateRawSync(Buffer.from(value.B, 'base64')).toString() : value;
  return JSON.stringify(input, inflated);
}

/** Fieldstone on the real local cloud in this process, where a test can force the order of AWS calls. */
export class System extends Driver {
  needs = new Set();
  #rules = [];

  async start(options = {}) {
    this.folder ??= temporaryFolder();
    this.options = options;
    if (options.manners) this.patienceMs = PATIENCE_MS;
    const intercept = (call, proceed) => this.#intercept(call, proceed);
    const variables = { POWERTOOLS_LOG_LEVEL: process.env.LOG_LEVEL ?? 'ERROR', ...options.variables };
    this.runner = await startRunner({ port: 0, data: this.folder, intercept, ...options, variables });
    this.cloud = this.runner.cloud;
    this.connect(this.runner.connection);
    return this;
  }

  /** Stops and starts on the same data, so that every function starts cold. */
  async restart() {
    await this.runner.stop();
    await this.start(this.options);
  }

  /** Stops, and deletes its data. */
  async discard() {
    this.clearRules();
    await this.runner.stop();
    rmSync(this.folder, { recursive: true, force: true });
  }

  /** Fails if a function made a call that its role on AWS would not allow. */
  async stop() {
    await this.discard();
    expect(await deniedAmong(synthesizedTemplate(), this.needs)).toEqual([]);
  }

  /** Runs the minute's chores, as if it were that much later. */
  tick(laterMs = 0) {
    return this.cloud.runtime.invoke(
      'tick',
      JSON.stringify({ time: new Date(Date.now() + laterMs).toISOString() }),
    );
  }

  /** Like `settle`, without sitting through delays and the pauses between retries. */
  hurry() {
    return this.settle(() => this.cloud.messages.endDelays());
  }

  /** Services with the owner's credentials, for setting up what no route can: a damaged item, an old feed. */
  services(name = 'api') {
    return ownerServices(name, this.connection, { POWERTOOLS_LOG_LEVEL: 'ERROR' });
  }

  /** Changes a file as another instance of a function would: sharing nothing with this one but the tables. */
  writeFromElsewhere({ id }, changes) {
    return writeFile(this.services(), {
      id,
      author: authorOf(SYSTEM, newOperation()),
      plan: () => ({ changes }),
    });
  }

  /**
   * Puts `around(call, proceed)` around calls that match, `times` times. A matcher has any of `principal`,
   * `service`, `operation`, and `text`, which the call's input must contain.
   */
  intercept(matcher, around, times = Number.POSITIVE_INFINITY) {
    const rule = { matcher, around, times, seen: 0, end: () => Object.assign(rule, { times: 0 }) };
    this.#rules.push(rule);
    return rule;
  }

  /** Holds matching calls until `release`: before they happen, or with `after`, before they are answered. */
  hold(matcher, { after = false, times = 1 } = {}) {
    const [reached, released] = [Promise.withResolvers(), Promise.withResolvers()];
    const wait = () => {
      reached.resolve();
      return released.promise;
    };
    const around = (_call, proceed) => (after ? proceed().finally(wait) : wait().then(proceed));
    const rule = this.intercept(matcher, around, times);
    rule.end = () => {
      rule.times = 0;
      released.resolve();
    };
    return { reached: reached.promise, release: rule.end };
  }

  /** Fails matching calls with an error that the SDK does not retry. */
  fail(matcher, times = undefined) {
    return this.intercept(
      matcher,
      () => Promise.reject(new AwsError(400, 'InjectedFault', 'A test failed this call.')),
      times,
    );
  }

  /** Lets a matching call take effect, runs `meanwhile`, and answers an error so that the SDK sends it again. */
  loseAnswer(matcher, meanwhile = async () => {}) {
    const around = async (_call, proceed) => {
      await proceed();
      await meanwhile();
      throw new AwsError(500, 'InternalServerError', 'A test lost this answer.');
    };
    return this.intercept(matcher, around, 1);
  }

  clearRules() {
    for (const rule of this.#rules.splice(0)) rule.end();
  }

  async #intercept(call, proceed) {
    const rule = this.#rules.find(({ matcher: { text, ...named }, times, seen }) => {
      const fits = Object.entries(named).every(([name, wanted]) => call[name] === wanted);
      return seen < times && fits && (text === undefined || textOf(call).includes(text));
    });
    if (rule) rule.seen++;
    try {
      return await (rule ? rule.around(call, proceed) : proceed());
    } finally {
      for (const need of needsOf(call)) this.needs.add(need);
    }
  }
}

async function startOnClickHouse(system, options) {
  const { newDatabase } = await import('../clickhouse/databases.ts');
  await system.start({ ...options, clickHouse: await newDatabase() });
  await system.tick();
  await system.settle();
  expect((await engineState(system.services())).clickHouse).toBeDefined();
  // Search may have started before the switch.
  await system.restart();
}

/** One system for the tests of a file or a `describe`. */
export function useSystem(options = {}) {
  const system = new System();
  beforeAll(() =>
    (inject('clickHouseUrl') ? startOnClickHouse(system, options) : system.start(options)).then(
      () => undefined,
    ),
  );
  afterEach(() => system.clearRules());
  afterAll(() => system.stop());
  return system;
}
