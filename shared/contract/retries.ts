const FIRST_PAUSE_MS = 200;
const LONGEST_PAUSE_MS = 1500;
const LONGEST_ASKED_PAUSE_MS = 5000;

/** How long the console and the client wait for room. */
export const PATIENCE_MS = 60_000;

function isPassing({ status }: Response): boolean {
  return status === 429 || (status >= 500 && status !== 501);
}

/** Searches are POSTs that change nothing. */
function changesSomething(url: string, method = 'GET'): boolean {
  return (method === 'POST' || method === 'PATCH') && !/\/v1\/search(\/(table|aggregate|batch))?$/.test(url);
}

export interface RetryPolicy {
  /** After a lost connection, a 429 or a 5xx. */
  retries: number;
  /** A request for which there was no room is sent again for this long, beyond `retries`. */
  patienceMs?: number;
}

/** API Gateway's own 503, when Lambda has no room, is no problem document and has no `Retry-After`. */
function isThrottle({ status, headers }: Response): boolean {
  const isOurs = headers.get('content-type') === 'application/problem+json';
  return status === 429 || (status === 503 && (headers.has('retry-after') || !isOurs));
}

function pauseMs(attempt: number, response: Response | undefined): number {
  const asked = Number(response?.headers.get('retry-after')) * 1000 || 0;
  const growing = Math.min(LONGEST_PAUSE_MS, FIRST_PAUSE_MS * 2 ** attempt) * (0.5 + Math.random());
  return Math.max(growing, Math.min(asked, LONGEST_ASKED_PAUSE_MS));
}

/** Sends again what failed on the way. A write to the API gets an `Idempotency-Key`, so it takes effect once. */
export function retryingFetch(send: typeof fetch, { retries, patienceMs = 0 }: RetryPolicy): typeof fetch {
  return async (url, init = {}) => {
    const headers = new Headers(init.headers);
    const mayRepeat = retries > 0 || patienceMs > 0;
    if (mayRepeat && changesSomething(String(url), init.method) && !headers.has('idempotency-key')) {
      headers.set('idempotency-key', crypto.randomUUID());
    }
    const patientUntil = Date.now() + patienceMs;
    for (let attempt = 0; ; attempt++) {
      const isLast = attempt >= retries;
      let response: Response | undefined;
      try {
        response = await send(url, { ...init, headers });
        const waitsForRoom = isThrottle(response) && Date.now() < patientUntil;
        if (!waitsForRoom && (isLast || !isPassing(response))) return response;
        await response.body?.cancel();
      } catch (error) {
        if (isLast || init.signal?.aborted) throw error;
      }
      await new Promise((resolve) => setTimeout(resolve, pauseMs(attempt, response)));
    }
  };
}
