import { type FunctionName, type Resource, variableFor } from './topology/grants.ts';

export type Variables = Record<string, string | undefined>;

/** The address at which people reach the deployment, without a trailing slash. */
export const URL_VARIABLE = 'FIELDSTONE_URL';

/** A function's view of its variables. */
export class Environment {
  readonly functionName: FunctionName;
  readonly url: string;
  readonly #variables: Variables;

  constructor(functionName: FunctionName, variables: Variables) {
    this.functionName = functionName;
    this.#variables = variables;
    this.url = this.require(URL_VARIABLE);
  }

  optional(variable: string): string | undefined {
    return this.#variables[variable] || undefined;
  }

  number(variable: string): number | undefined {
    const value = this.optional(variable);
    return value === undefined ? undefined : Number(value);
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
