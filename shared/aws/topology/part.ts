import type { FunctionName, Grant } from './grants.ts';
import type { QueueName } from './resources.ts';

export type Trigger =
  | { type: 'http' }
  | {
      type: 'queue';
      queue: QueueName;
      batchSize: number;
      /** Work flows from lower to higher. `/v1/status` counts the queues in this order, so it misses none. */
      order: number;
      /** Its delayed messages are appointments, such as a schedule's next time, and do not count as pending. */
      appointments?: boolean;
      /** However little concurrency the deployment has, this many batches may be worked on at once. */
      minWorkers?: number;
    }
  | { type: 'stream'; batchSize: number; maxRecordAgeHours: number }
  | { type: 'minute' }
  | { type: 'invoke' };

export interface FunctionDefinition {
  description: string;
  trigger: Trigger;
  memoryMb: number;
  timeoutSeconds: number;
  grants: Grant[];
  /** The function loads DuckDB, so it is built for x86_64 and gets room in its temporary folder. */
  duckDb?: boolean;
  /** The function is part of a cycle whose length Fieldstone caps itself, so Lambda must not cut it off. */
  loops?: boolean;
  /** Source files that run as worker threads. Each is bundled apart, as NAME.mjs beside the handler. */
  workers?: string[];
  /** Packages that read their own files, and so are copied beside the bundle with their dependencies. */
  packages?: string[];
  /** Single files of packages that are compiled in. They are copied beside the handler. */
  files?: string[];
}

/** The part of EventBridge's pattern language that the rules use: exact values, at any depth. */
export interface EventPattern {
  [property: string]: (string | boolean)[] | EventPattern;
}

export interface RuleDefinition {
  bus: 'default' | 'fieldstone';
  queue: QueueName;
  pattern(deployment: { shareBuckets: string[] }): EventPattern;
}

/** Where SES puts the messages that it receives, in the data bucket, and the queue that it tells. */
export interface SesReceiving {
  prefix: string;
  queue: QueueName;
}

/** What one feature adds to the topology. A queue exists because a function consumes it. */
export interface TopologyPart {
  functions?: Record<FunctionName, FunctionDefinition>;
  rules?: Record<string, RuleDefinition>;
  /** What the feature's code needs when it runs inside the functions of other features. */
  needs?: Record<FunctionName, Grant[]>;
  received?: SesReceiving;
}
