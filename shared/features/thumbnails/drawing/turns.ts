import { SECOND } from '../../../util/time.ts';
import { limits } from '../limits.ts';

/** Work that takes longer than this steps aside, so that the pictures behind it need not wait. */
const SLOW_MS = 1.5 * SECOND;

const waiting: (() => void)[] = [];
let running = 0;
let slow = 0;

function admit(): void {
  while (waiting.length > 0 && running - Math.min(slow, limits.slowAtOnce) < limits.atOnce) {
    running++;
    waiting.shift()?.();
  }
}

/** Runs `work` when its turn has come. First come, first served, so a page fills from the top. */
export async function inTurn<T>(work: () => Promise<T>): Promise<T> {
  await new Promise<void>((begin) => {
    waiting.push(begin);
    admit();
  });
  let isSlow = false;
  const timer = setTimeout(() => {
    isSlow = true;
    slow++;
    admit();
  }, SLOW_MS);
  try {
    return await work();
  } finally {
    clearTimeout(timer);
    running--;
    if (isSlow) slow--;
    admit();
  }
}
