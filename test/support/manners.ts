import { LIKE_AWS } from '../../local/cloud/manners.ts';

/** What `--like-aws` does, except that a late event takes seconds and not a minute. */
export const MANNERS = { ...LIKE_AWS, lateEventMs: 3000 };

/** The instances, the concurrency and the shards, without the waiting. */
export const BRISK_MANNERS = {
  ...LIKE_AWS,
  ...{ coldStartMs: 0, slowColdStartMs: 0, callMs: { dynamodb: 0, s3: 0, other: 0 } },
  ...{ shardPollMs: 20, shardLagMs: 0, eventJitterMs: 0, lateEventMs: 0 },
};
