import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Context } from 'aws-lambda';
import type { HandlerFactory } from '../../lambdas/handlers.ts';
import { createServices, functionNamed, functionNames } from '../../shared/app.ts';
import type { FunctionName } from '../../shared/aws/topology/grants.ts';
import { PREBUILT, ROOT } from '../../shared/tooling/layout.ts';
import { messageOf } from '../../shared/util/errors.ts';
import { SECOND } from '../../shared/util/time.ts';
import { type Line, transportOver } from './direct.ts';
import type { Instance, Instances, Invoker } from './instances.ts';
import { arns, localName } from './names.ts';
import { AwsError, type AwsService, jsonError, notImplemented } from './protocol.ts';

export const MAX_PAYLOAD_BYTES = 6 * 1024 * 1024;

export interface FunctionVariables {
  /** What the stack sets. */
  configured: Record<string, string>;
  /** What Lambda itself sets, and the address of the local cloud. */
  runtime: Record<string, string>;
}

/** Starts an instance of a function. The default loads its code into this process. */
export type FunctionHost = (name: FunctionName, variables: FunctionVariables, line: Line) => Promise<Invoker>;

export const inProcess: FunctionHost = async (name, { configured, runtime }, line) => {
  const variables = { ...configured, ...runtime };
  const transport = transportOver(line);
  if (PREBUILT)
    return (await import(pathToFileURL(join(PREBUILT, 'functions', name, 'function.mjs')).href)).create(
      variables,
      transport,
    );
  const source = pathToFileURL(join(ROOT, 'lambdas', `${name}.ts`));
  const { createHandler }: { createHandler: HandlerFactory } = await import(source.href);
  return createHandler(createServices(name, variables, transport)) as Invoker;
};

export function contextOf(name: FunctionName, awsRequestId: string, deadline: number): Context {
  const functionName = localName({ type: 'function', name });
  return { awsRequestId, functionName, getRemainingTimeInMillis: () => deadline - Date.now() } as Context;
}

/** Invokes functions within Lambda's limits on time and size. Each starts on its first invocation. */
export class Runtime {
  readonly instances: Instances;
  readonly #running = new Set<Promise<unknown>>();

  constructor(instances: Instances) {
    this.instances = instances;
  }

  /** Takes and answers JSON text, so that nothing passes that would not survive the trip. */
  async invoke(name: FunctionName, payload: string): Promise<string> {
    if (Buffer.byteLength(payload) > MAX_PAYLOAD_BYTES) {
      throw new AwsError(413, 'RequestEntityTooLargeException', 'A request to a function has at most 6 MB.');
    }
    const event = JSON.parse(payload || '{}');
    const instance = this.instances.acquire(name);
    const invocation = this.#run(instance, event).finally(() => this.instances.release(instance));
    this.#running.add(invocation);
    const answer = JSON.stringify((await invocation.finally(() => this.#running.delete(invocation))) ?? null);
    if (Buffer.byteLength(answer) > MAX_PAYLOAD_BYTES) throw new Error(`The answer of ${name} is over 6 MB.`);
    return answer;
  }

  /** Resolves when no invocation is under way. */
  async drain(): Promise<void> {
    while (this.#running.size > 0) await Promise.allSettled(this.#running);
  }

  async #run(instance: Instance, event: unknown): Promise<unknown> {
    const { name, life } = instance;
    const invoker = await instance.invoker;
    life.signal.throwIfAborted();

    const limit = functionNamed(name).timeoutSeconds * SECOND;
    const cutOff = Promise.withResolvers<never>();
    const timer = setTimeout(() => {
      const reason = new Error(`The ${name} function timed out.`);
      this.instances.end(instance, reason);
      cutOff.reject(reason);
    }, limit).unref();
    life.signal.onabort = () => cutOff.reject(life.signal.reason);
    try {
      return await Promise.race([
        invoker(event, contextOf(name, randomUUID(), Date.now() + limit)),
        cutOff.promise,
      ]);
    } finally {
      clearTimeout(timer);
    }
  }
}

export function lambdaService(runtime: Runtime): AwsService {
  return {
    describeError: jsonError,
    prepare({ headers, path, body }) {
      const requested = /^\/2015-03-31\/functions\/([^/]+)\/invocations$/.exec(path)?.[1];
      const type = headers['x-amz-invocation-type'] ?? 'RequestResponse';
      if (requested === undefined || type !== 'RequestResponse')
        throw notImplemented('any call to Lambda but a synchronous Invoke');
      const name = functionNames.find(
        (candidate) => localName({ type: 'function', name: candidate }) === requested,
      );
      if (!name) throw new AwsError(404, 'ResourceNotFoundException', `Function not found: ${requested}`);
      return {
        operation: 'Invoke',
        input: { FunctionName: requested },
        permissions: [{ action: 'lambda:InvokeFunction', resource: arns.function(requested) }],
        async perform() {
          try {
            return { status: 200, body: await runtime.invoke(name, body) };
          } catch (error) {
            if (error instanceof AwsError) throw error;
            const failure = JSON.stringify({
              errorType: (error as Error).name,
              errorMessage: messageOf(error),
            });
            return { status: 200, headers: { 'x-amz-function-error': 'Unhandled' }, body: failure };
          }
        },
      };
    },
  };
}
