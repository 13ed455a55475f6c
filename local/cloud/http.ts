import { once } from 'node:events';
import { createServer, type IncomingMessage, type RequestListener, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';

export interface Listener {
  url: string;
  port: number;
  server: Server;
  close(): Promise<void>;
}

/** Listens on loopback only. Requests are served once a listener is added to `server`. */
export async function listen(port: number, onRequest?: RequestListener): Promise<Listener> {
  // An idle connection stays open, so that a client never sends on one that is just being closed.
  const server = createServer(
    { requestTimeout: 0, keepAliveTimeout: 0, maxHeaderSize: 64 * 1024 },
    onRequest,
  );
  await once(server.listen(port, '127.0.0.1'), 'listening');
  const actual = (server.address() as AddressInfo).port;
  const close = (): Promise<void> =>
    new Promise((resolve) => {
      server.close(() => resolve());
      server.closeAllConnections();
    });
  return { url: `http://127.0.0.1:${actual}`, port: actual, server, close };
}

/** Reads a body to its end, and answers nothing if it was longer than `maxBytes`. */
export function readBody(message: IncomingMessage, maxBytes: number): Promise<Buffer | undefined> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let bytes = 0;
    message.on('data', (chunk: Buffer) => {
      bytes += chunk.length;
      if (bytes <= maxBytes) chunks.push(chunk);
    });
    message.on('end', () => resolve(bytes <= maxBytes ? Buffer.concat(chunks) : undefined));
    message.on('error', reject);
  });
}

/** Splits a request's target without resolving `.` and `..`, which `URL` would. */
export function splitTarget(target = '/'): { rawPath: string; rawQuery: string } {
  const mark = target.indexOf('?');
  return mark === -1
    ? { rawPath: target, rawQuery: '' }
    : { rawPath: target.slice(0, mark), rawQuery: target.slice(mark + 1) };
}
