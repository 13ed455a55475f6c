const FIRST_PAUSE_MS = 200;

function isPassing({ status }: Response): boolean {
  return status === 429 || (status >= 500 && status !== 501);
}

/** Searches are POSTs that change nothing. */
function changesSomething(url: string, method = 'GET'): boolean {
  return (method === 'POST' || method === 'PATCH') && !/\/v1\/search(\/(table|aggregate|batch))?$/.test(url);
}

/** Sends again what failed on the way. A write to the API gets an `Idempotency-Key`, so it takes effect once. */
export function retryingFetch(send: typeof fetch, retries: number): typeof fetch {
  return async (url, init = {}) => {
    const headers = new Headers(init.headers);
    if (retries > 0 && changesSomething(String(url), init.method) && !headers.has('idempotency-key')) {
      headers.set('idempotency-key', crypto.randomUUID());
    }
    for (let attempt = 0; ; attempt++) {
      const isLast = attempt >= retries;
      try {
        const response = await send(url, { ...init, headers });
        if (isLast || !isPassing(response)) return response;
        await response.body?.cancel();
      } catch (error) {
        if (isLast || init.signal?.aborted) throw error;
      }
      await new Promise((resolve) =>
        setTimeout(resolve, FIRST_PAUSE_MS * 2 ** attempt * (0.5 + Math.random())),
      );
    }
  };
}
