import { fork } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { makeStack } from './synth.ts';
import { temporaryFolder } from './system.ts';
import { functionIn, resolve } from './template.ts';

/** The synthesized bundles, far from any node_modules, each in a process with the template's environment. */
export class Bundles {
  outdir = temporaryFolder();
  started = new Set();
  /** The most memory that the process of each function has had. */
  peakMb = {};
  #children = [];

  synthesize(props) {
    makeStack({ outdir: this.outdir, bundle: true, props }).app.synth();
    this.template = JSON.parse(readFileSync(join(this.outdir, 'Fieldstone.template.json'), 'utf8'));
  }

  folderOf(name) {
    return join(
      this.outdir,
      `asset.${functionIn(this.template, name).Properties.Code.S3Key.replace('.zip', '')}`,
    );
  }

  /** A `FunctionHost` for the local cloud. */
  host = (name, variables) => this.#start(name, variables, []);

  /** A host whose functions have at most this much memory. Lambda sizes Node's heap by it, and so does this. */
  hostWithin(megabytes) {
    const heap = [
      `--max-old-space-size=${Math.floor(megabytes * 0.9)}`,
      `--max-semi-space-size=${Math.floor(megabytes * 0.05)}`,
    ];
    const size = { AWS_LAMBDA_FUNCTION_MEMORY_SIZE: String(megabytes) };
    return (name, { configured, runtime }) =>
      this.#start(name, { configured, runtime: { ...runtime, ...size } }, heap);
  }

  async #start(name, { configured, runtime }, execArgv) {
    const { Handler, Environment } = functionIn(this.template, name).Properties;
    const urls = { api: configured.FIELDSTONE_URL, aws: runtime.AWS_ENDPOINT_URL };
    const env = { ...resolve(this.template, Environment.Variables, urls), ...runtime };
    const child = fork(new URL('bundle-process.ts', import.meta.url), [Handler], {
      cwd: this.folderOf(name),
      env,
      execArgv,
    });
    this.#children.push(child);
    const [{ parameters }] = await Promise.race([
      once(child, 'message'),
      once(child, 'exit').then(() => Promise.reject(new Error(`The ${name} bundle did not load.`))),
    ]);
    // Node 24 on Lambda refuses a handler that declares a callback.
    expect(parameters).toBeLessThanOrEqual(2);
    this.started.add(name);

    const waiting = new Map();
    child.on('message', ({ id, result, error, peakMb }) => {
      this.peakMb[name] = peakMb;
      if (error) waiting.get(id).reject(new Error(error));
      else waiting.get(id).resolve(result);
    });
    return (event, context) => {
      const id = context.awsRequestId;
      waiting.set(id, Promise.withResolvers());
      child.send({ id, event, context, remainingMs: context.getRemainingTimeInMillis() });
      return waiting.get(id).promise;
    };
  }

  stop() {
    for (const child of this.#children) child.kill('SIGKILL');
    rmSync(this.outdir, { recursive: true, force: true });
  }
}
