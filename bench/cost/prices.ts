/** US dollars for one unit in us-east-1, at the first tier and before any free allowance. */
export const PRICES = {
  apiRequests: 1 / 1e6,
  invocations: 0.2 / 1e6,
  gigabyteSeconds: 0.0000133334,
  writeUnits: 0.625 / 1e6,
  readUnits: 0.125 / 1e6,
  events: 1 / 1e6,
  queueRequests: 0.4 / 1e6,
  s3Writes: 0.005 / 1000,
  s3Reads: 0.0004 / 1000,
};

export type Usage = Record<keyof typeof PRICES, number>;

/** A function that loads DuckDB runs on x86_64, which costs a quarter more. */
export const X86_FACTOR = 1.25;

export const MONTHLY = { alarm: 0.1, tableGigabyte: 0.25, recoveryGigabyte: 0.2 };

/** What cannot be counted on a laptop: how long an invocation takes on AWS, by itself and for each call. */
export const ASSUMED_MS: Record<string, number> = {
  invocation: 3,
  dynamodb: 6,
  s3: 25,
  sqs: 12,
  events: 15,
  lambda: 40,
  duckDb: 15,
};

export function noUsage(): Usage {
  return Object.fromEntries(Object.keys(PRICES).map((unit) => [unit, 0])) as Usage;
}

export function priceOf(usage: Usage): number {
  return Object.entries(PRICES).reduce((sum, [unit, price]) => sum + price * usage[unit as keyof Usage], 0);
}
