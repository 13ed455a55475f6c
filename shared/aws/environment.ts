import { type FunctionName, type Resource, variableFor } from './topology/grants.ts';
import { grantsOf } from './topology/topology.ts';

export type Variables = Record<string, string | undefined>;

/** The address at which people reach the deployment, without a trailing slash. */
const URL_VARIABLE = 'FIELDSTONE_URL';

/** The variables of a function, as the construct and the local cloud both set them. */
export function variablesFor(
  name: FunctionName,
  deployment: { url: string; nameOf(resource: Resource): string },
): Record<string, string> {
  const resources = grantsOf(name).map(({ resource }) => [
    variableFor(resource),
    deployment.nameOf(resource),
  ]);
  return { [URL_VARIABLE]: deployment.url, ...Object.fromEntries(resources) };
}

/** A function's view of its variables. One that is missing fails at start, not at first use. */
export class Environment {
  readonly functionName: FunctionName;
  readonly url: string;
  readonly #variables: Variables;

  constructor(functionName: FunctionName, variables: Variables) {
    this.functionName = functionName;
    this.#variables = variables;
    this.url = this.require(URL_VARIABLE);
    for (const { resource } of grantsOf(functionName)) this.nameOf(resource);
  }

  optional(variable: string): string | undefined {
    return this.#variables[variable] || undefined;
  }

  require(variable: string): string {
    const value = this.optional(variable);
    if (!value) throw new Error(`The ${this.functionName} function lacks the variable ${variable}.`);
    return value;
  }

  /** The name of a table, bucket, bus or function, or the URL of a queue. */
  nameOf(resource: Resource): string {
    return this.require(variableFor(resource));
  }
}
