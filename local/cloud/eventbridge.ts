import { randomUUID } from 'node:crypto';
import { rules } from '../../shared/app.ts';
import type { EventPattern, RuleDefinition } from '../../shared/aws/topology/part.ts';
import { isPlainObject, jsonBytes } from '../../shared/util/collections.ts';
import { SECOND } from '../../shared/util/time.ts';
import { type Manners, objectEventDelayMs } from './manners.ts';
import { ACCOUNT, arns, localName, REGION } from './names.ts';
import { AwsError, type AwsService, jsonCall, jsonError, jsonReply, notImplemented } from './protocol.ts';
import type { MessageStore } from './queues.ts';
import type { Sqlite } from './sqlite.ts';

export interface BusEvent {
  source: string;
  'detail-type': string;
  resources: string[];
  detail: unknown;
}

interface Entry {
  EventBusName?: string;
  Source?: string;
  DetailType?: string;
  Detail?: string;
}

const OUR_BUS = localName({ type: 'bus', name: 'events' });
const MAX_REQUEST_BYTES = 1000 * 1000;

function fits(pattern: EventPattern, value: unknown): boolean {
  return Object.entries(pattern).every(([property, wanted]) => {
    const actual = isPlainObject(value) ? value[property] : undefined;
    return Array.isArray(wanted) ? wanted.some((choice) => choice === actual) : fits(wanted, actual);
  });
}

/** Applies the topology's rules to events. */
export class Buses {
  readonly #store: MessageStore;
  readonly #shareBuckets: string[];
  readonly #manners: Manners | undefined;

  constructor(store: MessageStore, shareBuckets: string[], manners: Manners | undefined) {
    this.#manners = manners;
    this.#store = store;
    this.#shareBuckets = shareBuckets;
  }

  /** A bucket that was created locally counts as declared on the construct. */
  addShareBucket(name: string): void {
    this.#shareBuckets.push(name);
  }

  put(bus: RuleDefinition['bus'], event: BusEvent): string {
    const time = `${new Date().toISOString().slice(0, 19)}Z`;
    const envelope = { version: '0', id: randomUUID(), account: ACCOUNT, time, region: REGION, ...event };
    const delayMs = this.#manners && event.source === 'aws.s3' ? objectEventDelayMs(this.#manners) : 0;
    for (const rule of Object.values(rules)) {
      if (rule.bus === bus && fits(rule.pattern({ shareBuckets: this.#shareBuckets }), envelope)) {
        this.#store.send(
          localName({ type: 'queue', name: rule.queue }),
          JSON.stringify(envelope),
          delayMs / SECOND,
        );
      }
    }
    return envelope.id;
  }
}

function parseDetail(text: string | undefined): unknown {
  try {
    return JSON.parse(text ?? '');
  } catch {
    return undefined;
  }
}

export function eventBridgeService(sqlite: Sqlite, buses: Buses): AwsService {
  const putEntry = ({ EventBusName, Source, DetailType, Detail }: Entry): Record<string, string> => {
    const detail = parseDetail(Detail);
    if (!Source || !DetailType || DetailType.length > 128 || !isPlainObject(detail)) {
      return {
        ErrorCode: 'InvalidArgument',
        ErrorMessage: 'Source, DetailType and a JSON object as Detail are required.',
      };
    }
    // As on AWS, an event for a bus that does not exist is accepted and dropped.
    if (EventBusName !== OUR_BUS) return { EventId: randomUUID() };
    return {
      EventId: buses.put('fieldstone', { source: Source, 'detail-type': DetailType, resources: [], detail }),
    };
  };

  return {
    describeError: jsonError,
    prepare(request) {
      const { operation, input } = jsonCall(request);
      if (operation !== 'PutEvents') throw notImplemented(`EventBridge's ${operation}`);
      const entries = (input.Entries ?? []) as Entry[];
      const bytes = entries.reduce(
        (sum, { Detail = '', ...rest }) => sum + Buffer.byteLength(Detail) + jsonBytes(rest),
        0,
      );
      if (entries.length < 1 || entries.length > 10 || bytes >= MAX_REQUEST_BYTES) {
        throw new AwsError(
          400,
          'ValidationException',
          'PutEvents takes 1 to 10 entries, of under 1 MB together.',
        );
      }
      return {
        operation,
        input,
        permissions: entries.map(({ EventBusName = 'default' }) => ({
          action: 'events:PutEvents',
          resource: arns.bus(EventBusName),
        })),
        perform() {
          const Entries = sqlite.transaction(() => entries.map(putEntry));
          return jsonReply({
            Entries,
            FailedEntryCount: Entries.filter(({ ErrorCode }) => ErrorCode).length,
          });
        },
      };
    },
  };
}
