/** ClickHouse's HTTP interface, as far as Fieldstone uses it, in front of the real engine in this process. */

import { createServer, type IncomingMessage } from 'node:http';
import { createRequire } from 'node:module';
import { buffer } from 'node:stream/consumers';

const [installed = '', data = '', credentials = ''] = process.argv.slice(2);
const { Session } = createRequire(`${installed}/`)('chdb');
const session = new Session(data);

const NO_SETTINGS = ['query', 'query_id', 'database', 'default_format', 'wait_end_of_query'];
const INSERT = /^INSERT INTO (\w+) FORMAT (\w+)$/;

function refusal(code: number, type: string): Error {
  return new Error(`Code: ${code}. DB::Exception: Refused. (${type})`);
}

async function perform(request: IncomingMessage, body: Buffer): Promise<Uint8Array | string> {
  if (request.headers.authorization !== `Basic ${Buffer.from(credentials).toString('base64')}`)
    throw refusal(516, 'AUTHENTICATION_FAILED');
  const parameters = new URL(request.url ?? '', 'http://127.0.0.1').searchParams;
  const settings = [...parameters].filter(([name]) => !NO_SETTINGS.includes(name));
  session.query(`USE ${parameters.get('database') ?? 'default'}`);
  if (settings.length > 0)
    session.query(`SET ${settings.map(([name, value]) => `${name} = '${value}'`).join()}`);

  const query = (parameters.get('query') ?? body.toString()).trim();
  const [, table, format] = INSERT.exec(query) ?? [];
  if (table) return session.insert({ table, format, values: body }).then(() => '');
  const [, select = query, output = parameters.get('default_format') ?? 'TSV'] =
    /^(.*)\sFORMAT (\w+)$/s.exec(query) ?? [];
  return (await session.queryAsync(select, { format: output })).bytes();
}

// The one session has one database and one set of settings, so requests take turns.
let last: Promise<unknown> = Promise.resolve();

const server = createServer(async (request, response) => {
  const body = await buffer(request).catch(() => undefined);
  if (!body) return;
  last = last
    .then(() => perform(request, body))
    .then(
      (answer) => response.end(answer),
      (error) => response.writeHead(500).end(error.message),
    );
});

server.keepAliveTimeout = 30_000;
server.listen(0, '127.0.0.1', () => process.send?.(server.address()));
process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
