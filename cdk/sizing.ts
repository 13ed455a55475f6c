import { functionNamed, functionNames, queueNames } from '../shared/app.ts';
import { NEW_ACCOUNT_CONCURRENCY, WORKERS, workersOf } from '../shared/aws/topology/capacity.ts';
import type { FunctionName } from '../shared/aws/topology/grants.ts';

export interface FunctionProps {
  memoryMb?: number;
  /** For a queue's consumer: how many batches it works on at once, from 2 to 1,000. */
  workers?: number;
  /** Sets this much of the account's concurrency aside for the function. A new account has none to spare. */
  reservedConcurrency?: number;
}

export interface SizingProps {
  /** `small` gives no function more than 512 MB, which is all that some new accounts allow. */
  profile?: 'standard' | 'small';
  /** How many invocations at once the deployment may plan with. The default is 10, as in a new account. */
  concurrency?: number;
  /** Settings for single functions, by name. They win over `profile` and `concurrency`. */
  functions?: Record<FunctionName, FunctionProps>;
}

export interface Size extends FunctionProps {
  memoryMb: number;
  /** The share of its usual batch that a function takes with less than its usual memory. */
  batchShare: number;
}

const SMALL_MEMORY_MB = 512;
const MEMORY_MB = { min: 256, max: 10_240 };
const UNLIMITED = Number.POSITIVE_INFINITY;

function requireWithin(prop: string, value: number | undefined, { min, max }: typeof MEMORY_MB): void {
  if (value === undefined || (Number.isInteger(value) && value >= min && value <= max)) return;
  const range = max === UNLIMITED ? `of at least ${min}` : `from ${min} to ${max}`;
  throw new Error(`${prop} takes a whole number ${range}, not ${value}.`);
}

/** How much memory and concurrency each function of the topology gets. */
export class Sizing {
  readonly concurrency: number;
  readonly #props: SizingProps;

  constructor(props: SizingProps) {
    const { profile = 'standard', concurrency = NEW_ACCOUNT_CONCURRENCY, functions = {} } = props;
    if (profile !== 'standard' && profile !== 'small')
      throw new Error(`There is no profile "${profile}". Use "standard" or "small".`);
    requireWithin('concurrency', concurrency, { min: NEW_ACCOUNT_CONCURRENCY, max: UNLIMITED });
    this.concurrency = concurrency;
    this.#props = props;
    for (const [name, given] of Object.entries(functions)) this.#validate(name, given);
  }

  of(name: FunctionName): Size {
    const usualMb = functionNamed(name).memoryMb;
    const profileMb = this.#props.profile === 'small' ? Math.min(SMALL_MEMORY_MB, usualMb) : usualMb;
    const { memoryMb = profileMb, workers, reservedConcurrency } = this.#props.functions?.[name] ?? {};
    const usualWorkers = workersOf({ functionNamed, queueNames }, name, this.concurrency);
    return {
      memoryMb,
      batchShare: Math.min(1, memoryMb / usualMb),
      workers: workers ?? (usualWorkers && Math.min(usualWorkers, reservedConcurrency ?? UNLIMITED)),
      reservedConcurrency,
    };
  }

  #validate(name: FunctionName, { memoryMb, workers, reservedConcurrency }: FunctionProps): void {
    if (!functionNames.includes(name))
      throw new Error(`There is no function "${name}". Use one of: ${functionNames.join(', ')}.`);
    const hasQueue = functionNamed(name).trigger.type === 'queue';
    if (workers !== undefined && !hasQueue)
      throw new Error(`The function "${name}" has no queue, and so no workers. Use reservedConcurrency.`);
    requireWithin(`functions.${name}.memoryMb`, memoryMb, MEMORY_MB);
    requireWithin(`functions.${name}.workers`, workers, WORKERS);
    // With less than it has workers, a queue's own batches would be throttled.
    const min = hasQueue ? (workers ?? WORKERS.min) : 1;
    requireWithin(`functions.${name}.reservedConcurrency`, reservedConcurrency, { min, max: UNLIMITED });
  }
}
