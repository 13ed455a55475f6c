import type { AwsCall, Reply } from '../local/cloud/protocol.ts';

/** Finds the longest chain of calls in which each began after the one before had ended. The calls must take time. */
export class CallsInARow {
  /** The operations of that chain. */
  longest: string[] = [];

  async follow({ operation }: AwsCall, proceed: () => Promise<Reply>): Promise<Reply> {
    const chain = [...this.longest, operation];
    try {
      return await proceed();
    } finally {
      if (chain.length > this.longest.length) this.longest = chain;
    }
  }
}
