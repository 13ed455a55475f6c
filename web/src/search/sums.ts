interface Amount {
  amount: number;
  currency?: string;
}

const MOST_DECIMALS = 15;

function decimalsOf(amount: number): number {
  let decimals = 0;
  while (decimals < MOST_DECIMALS && Number(amount.toFixed(decimals)) !== amount) decimals++;
  return decimals;
}

/** In whole units of the last decimal place, so that 0.1 and 0.2 make 0.3. */
function exactSum(amounts: number[]): number {
  const scale = 10 ** amounts.reduce((most, amount) => Math.max(most, decimalsOf(amount)), 0);
  return amounts.reduce((sum, amount) => sum + Math.round(amount * scale), 0) / scale;
}

/** Adds up numbers, or money with each currency apart. Unset values are skipped. */
export function addUp(values: unknown[]): (number | Amount)[] {
  const amounts = values
    .filter((value) => value !== undefined)
    .map((value) => (typeof value === 'number' ? { amount: value } : (value as Amount)));
  return [...Map.groupBy<string | undefined, Amount>(amounts, ({ currency }) => currency)].map(
    ([currency, members]) => {
      const amount = exactSum(members.map((member) => member.amount));
      return currency ? { amount, currency } : amount;
    },
  );
}
