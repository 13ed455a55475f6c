import { execFile, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { vi } from 'vitest';
import { listen } from '../../local/cloud/http.ts';
import { temporaryFolder } from '../support/system.ts';

const CREDENTIALS = { accessKeyId: 'fieldstone', secretAccessKey: 'made-up-secret' };

async function freePort() {
  const { port, close } = await listen(0);
  await close();
  return port;
}

/** One monitor, one storage daemon that keeps its data in memory, and no authentication between them. */
function settings(folder, monitorPort, gatewayPort) {
  const entries = {
    fsid: randomUUID(),
    mon_host: `v2:127.0.0.1:${monitorPort}`,
    ...{ public_addr: '127.0.0.1', cluster_addr: '127.0.0.1', ms_mon_client_mode: 'crc' },
    ...{ auth_cluster_required: 'none', auth_service_required: 'none', auth_client_required: 'none' },
    ...{
      run_dir: folder,

      log_file: `${folder}/$name.log`,
      mon_cluster_log_file: `${folder}/cluster.log`,
    },
    ...{ mon_data: `${folder}/mon`, mon_data_avail_crit: 1 },
    ...{ osd_data: `${folder}/osd`, osd_objectstore: 'memstore', memstore_device_bytes: 2 ** 32 },
    ...{ osd_pool_default_size: 1, osd_pool_default_pg_num: 8, osd_crush_chooseleaf_type: 0 },
    ...{ rgw_data: `${folder}/rgw`, rgw_frontends: `beast endpoint=127.0.0.1:${gatewayPort}` },
  };
  const lines = Object.entries(entries).map(([name, value]) => `${name} = ${value}`);
  return ['[global]', ...lines, '[mon]', `public_addr = ${entries.mon_host}`, ''].join('\n');
}

/** Ceph's S3 gateway on loopback. It needs Debian's ceph-mon, ceph-osd and radosgw. */
export class Ceph {
  #folder = temporaryFolder();
  #daemons = [];

  /** Returns the `store` of a share. */
  async start() {
    const [conf, port] = [join(this.#folder, 'ceph.conf'), await freePort()];
    writeFileSync(conf, settings(this.#folder, await freePort(), port));
    for (const name of ['mon', 'osd', 'rgw']) mkdirSync(join(this.#folder, name));
    const run = (program, ...args) =>
      promisify(execFile)(program, ['--conf', conf, ...args], { timeout: 60_000 });
    const serve = (program, ...args) =>
      this.#daemons.push(spawn(program, ['--conf', conf, '--foreground', ...args], { stdio: 'ignore' }));

    await run('ceph-mon', '--id', 'a', '--mkfs', '--keyring', '/dev/null');
    serve('ceph-mon', '--id', 'a');
    const osd = (await run('ceph', 'osd', 'create')).stdout.trim();
    await run('ceph-osd', '--id', osd, '--mkfs');
    serve('ceph-osd', '--id', osd);
    const keys = ['--access-key', CREDENTIALS.accessKeyId, '--secret-key', CREDENTIALS.secretAccessKey];
    await run('radosgw-admin', 'user', 'create', '--uid', 'test', '--display-name', 'Test', ...keys);
    serve('radosgw');
    const endpoint = `http://127.0.0.1:${port}`;
    await vi.waitFor(() => fetch(endpoint), { timeout: 60_000, interval: 250 });
    return { endpoint, region: 'us-east-1', ...CREDENTIALS };
  }

  async stop() {
    await Promise.all(this.#daemons.map((daemon) => daemon.kill('SIGKILL') && once(daemon, 'exit')));
    rmSync(this.#folder, { recursive: true, force: true });
  }
}
