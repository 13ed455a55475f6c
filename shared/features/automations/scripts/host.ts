import * as z from 'zod';
import { Id, Key, Path } from '../../../contract/common.ts';
import type { File } from '../../../contract/files.ts';
import { SearchRequest } from '../../../contract/search.ts';
import { FieldChanges } from '../../../contract/values.ts';
import { presentFile } from '../../../core/files/present.ts';
import { readFile } from '../../../core/files/read.ts';
import type { Author } from '../../../model/files/record.ts';
import { own } from '../../../util/collections.ts';
import { Turns } from '../../../util/concurrency.ts';
import { readText } from '../../extraction/texts.ts';
import { DEFAULT_SHARE } from '../../objects/shares.ts';
import { search } from '../../search/search.ts';
import { findSimilar } from '../../search/similar.ts';
import { failure, readAs } from '../faults.ts';
import { fileAt, removeFile, transferFile } from '../files/actions.ts';
import { readUrl, requireAllowed } from '../outbound/guard.ts';
import { guardOf, lowerCaseNames, sendRequest } from '../outbound/request.ts';
import type { StepContext } from '../runs/step-context.ts';
import type { ScriptJob } from './run-script.ts';

const withoutLeadingSlash = (path: string): string => path.replace(/^\/+/, '');

const Where = z.strictObject({ share: Key.optional(), path: Path.transform(withoutLeadingSlash) });
const Target = z.preprocess(
  (target) => (typeof target === 'string' ? { path: target } : target),
  Where.extend({ overwrite: z.boolean().optional() }),
);
const FetchOptions = z.object({
  method: z
    .string()
    .toUpperCase()
    .pipe(z.enum(['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE']))
    .default('GET'),
  headers: z.record(z.string(), z.coerce.string()).default({}),
  body: z.string('Give text, such as JSON.stringify(value).').optional(),
});

/** A script's calls are carried out in this many lines, so that a thousand at once do no harm. */
const LINES = 8;

interface Call {
  context: StepContext;
  author: Author;
  signal: AbortSignal;
}

async function getFile(context: StepContext, wanted: unknown): Promise<File | null> {
  const { services, viewer, run, stage } = context;
  const file =
    typeof wanted === 'string'
      ? await stage.readFile(readAs(Id, wanted))
      : await fileAt(context, { share: run.trigger.file?.share ?? DEFAULT_SHARE, ...readAs(Where, wanted) });
  return file && !file.deletedAt && viewer.has('read', file) ? presentFile(services, viewer, file) : null;
}

function transfer(kind: 'move' | 'copy') {
  return async ({ context, author }: Call, id: unknown, target: unknown): Promise<File> => {
    const file = await transferFile(context, author, kind, readAs(Id, id), readAs(Target, target));
    return presentFile(context.services, context.viewer, file);
  };
}

const functions: Record<string, (call: Call, first: unknown, second: unknown) => Promise<unknown>> = {
  get: ({ context }, wanted) => getFile(context, wanted),

  search({ context: { services, viewer, run } }, request) {
    const { file } = run.trigger;
    const asked = readAs(SearchRequest, request);
    const folder = asked.folder && withoutLeadingSlash(asked.folder);
    return search(services, viewer, { fresh: file && [file.id], ...asked, folder });
  },

  similar({ context: { services, viewer } }, id, options) {
    const { limit } = readAs(z.strictObject({ limit: z.int().min(1).max(100).default(20) }), options ?? {});
    return findSimilar(services, viewer, readAs(Id, id), { limit });
  },

  async update({ context, author }, id, changes) {
    const checked = readAs(FieldChanges, changes);
    const file = await context.stage.changeFields(readAs(Id, id), author, () => checked);
    return presentFile(context.services, context.viewer, file);
  },

  readText: async ({ context: { services, viewer } }, id) =>
    readText(services, await readFile(services, viewer, readAs(Id, id))),

  move: transfer('move'),
  copy: transfer('copy'),

  async delete({ context, author }, id) {
    await removeFile(context, author, readAs(Id, id));
  },

  fetch({ context: { viewer, stage, secrets }, author, signal }, address, options) {
    const { method, headers, body } = readAs(FetchOptions, options);
    const [url, guard] = [readUrl(String(address)), guardOf(viewer.config)];
    requireAllowed(url, guard.allowedHosts);
    const stableId = { 'idempotency-key': author.operation.id };
    return stage.perform(
      secrets.maskValue({ action: 'fetch', method, url: url.href, body }),
      () =>
        sendRequest(
          { url, method, headers: { ...stableId, ...lowerCaseNames(headers) }, body },
          guard,
          signal,
        ),
      { url: url.href, status: 200, headers: {}, body: '{}' },
    );
  },
};

/**
 * Serves one execution of a script. A call is known by its function, its file or URL, and how many like it
 * came before. So when the script is executed again, the call takes effect once, even if its values differ.
 */
export function hostFor(context: StepContext): ScriptJob['call'] {
  const counts = new Map<string, number>();
  const turns = new Turns();
  let made = 0;
  return (name, [first, second], signal) => {
    const likeness = JSON.stringify([name, first]);
    const count = (counts.get(likeness) ?? 0) + 1;
    counts.set(likeness, count);
    const call = { context, author: context.author(likeness, count), signal };
    return turns.take(String(made++ % LINES), async () => {
      if (signal.aborted) throw failure('script_ended', 'The script has ended.');
      return own(functions, name)?.(call, first, second);
    });
  };
}
