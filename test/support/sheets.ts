import { expect } from 'vitest';

/** Waits for a job to end, however loaded the machine is. */
export async function finished(api, started) {
  let job = await started;
  while (job.status === 'queued' || job.status === 'running') {
    job = await api.jobs.get({ params: { id: job.id }, wait: 25 });
  }
  return job;
}

/** The bytes of an export. */
export async function exported(api, body = {}) {
  const job = await finished(api, api.sheets.export({ body, wait: 25 }));
  expect(job).toMatchObject({ status: 'succeeded', errors: [] });
  return Buffer.from(await (await fetch(job.result.url)).arrayBuffer());
}

export function imported(api, body, query = {}) {
  return finished(api, api.sheets.import({ body, query, contentType: 'application/octet-stream', wait: 25 }));
}
