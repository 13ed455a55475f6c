import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { Agent, request } from 'node:http';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Connection } from '../../local/data-folder.ts';
import { ROOT } from '../../shared/tooling/layout.ts';

const agent = new Agent({ keepAlive: true });

/** A plain HTTP call, as light as the one that measures the peer. */
export function send(
  method: string,
  url: string,
  headers: Record<string, string> = {},
  body?: string | Buffer,
): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    request(url, { method, headers, agent }, async (response) => {
      const bytes = await buffer(response);
      if ((response.statusCode ?? 500) < 300) resolve(bytes);
      else
        reject(
          new Error(`${method} ${url} answered ${response.statusCode}: ${bytes.toString().slice(0, 300)}`),
        );
    })
      .on('error', reject)
      .end(body);
  });
}

export interface Server {
  call<T>(method: string, path: string, body?: unknown): Promise<T>;
  /** Waits until the background work is over. */
  settle(): Promise<void>;
  stop(): Promise<void>;
}

/** The runner in a process of its own, as `npm start` runs it. */
export async function startServer(data: string): Promise<Server> {
  const args = [join(ROOT, 'local', 'main.ts'), '--port', '0', '--empty', '--data', data];
  const child = spawn(process.execPath, [...process.execArgv, ...args], {
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  process.on('exit', () => child.kill());
  const file = join(data, 'connection.json');
  while (!existsSync(file)) {
    if (child.exitCode !== null) throw new Error('The runner did not start.');
    await sleep(20);
  }
  const { url, token }: Connection = JSON.parse(readFileSync(file, 'utf8'));
  const headers = { authorization: `Bearer ${token}`, 'content-type': 'application/json', prefer: 'wait=25' };

  const call = async <T>(method: string, path: string, body?: unknown): Promise<T> =>
    JSON.parse((await send(method, `${url}/v1${path}`, headers, JSON.stringify(body))).toString() || 'null');
  return {
    call,
    async settle() {
      while ((await call<{ pending: number }>('GET', '/status')).pending > 0) await sleep(10);
    },
    async stop() {
      child.kill();
      await once(child, 'exit');
    },
  };
}
