/** The smallest of the numbers that this share of them does not exceed. */
export function percentile(numbers: number[], share: number): number {
  return numbers.toSorted((left, right) => left - right)[Math.ceil(numbers.length * share) - 1] ?? Number.NaN;
}

export function median(numbers: number[]): number {
  return percentile(numbers, 0.5);
}
