import { randomUUID } from 'node:crypto';
import { EventEmitter } from 'node:events';
import { queueNames } from '../../shared/app.ts';
import { MAX_RECEIVES } from '../../shared/aws/topology/resources.ts';
import { SECOND } from '../../shared/util/time.ts';
import { localName } from './names.ts';
import type { Sqlite } from './sqlite.ts';

export interface QueuedMessage {
  id: string;
  body: string;
  sentAt: number;
  receives: number;
  receipt: string;
}

export const deadLettersOf = new Map(
  queueNames.map((name) => [localName({ type: 'queue', name }), localName({ type: 'deadLetters', name })]),
);

export function isQueue(name: string): boolean {
  return [...deadLettersOf].flat().includes(name);
}

/** Durable queues with delay, visibility and dead letters. Emits a queue's name when it may have work. */
export class MessageStore extends EventEmitter<Record<string, []>> {
  readonly #sqlite: Sqlite;

  constructor(sqlite: Sqlite) {
    super();
    this.#sqlite = sqlite;
    sqlite.define(`
      CREATE TABLE IF NOT EXISTS messages (
        id TEXT, queue TEXT, body TEXT, sentAt INTEGER, visibleAt INTEGER, receives INTEGER, receipt TEXT);
      CREATE INDEX IF NOT EXISTS messagesDue ON messages (queue, visibleAt)`);
  }

  /** At a start: whoever had received these died with the last process, so there is nothing to wait for. */
  recoverInFlight(): void {
    this.#sqlite.run(
      'UPDATE messages SET visibleAt = 0, receipt = NULL, receives = receives - 1 WHERE receipt IS NOT NULL',
    );
  }

  send(queue: string, body: string, delaySeconds = 0): string {
    const [id, now] = [randomUUID(), Date.now()];
    this.#sqlite.run(
      'INSERT INTO messages VALUES (?, ?, ?, ?, ?, 0, NULL)',
      id,
      queue,
      body,
      now,
      now + Math.round(delaySeconds * SECOND),
    );
    this.emit(queue);
    return id;
  }

  receive(queue: string, count: number, visibilitySeconds: number): QueuedMessage[] {
    const now = Date.now();
    const due = this.#sqlite.all<QueuedMessage & { row: number }>(
      'SELECT rowid AS row, * FROM messages WHERE queue = ? AND visibleAt <= ? ORDER BY visibleAt LIMIT ?',
      ...[queue, now, count],
    );
    if (due.length === 0) return [];
    const deadLetters = deadLettersOf.get(queue);
    return this.#sqlite.transaction(() =>
      due.flatMap(({ row, id, body, sentAt, receives }) => {
        if (deadLetters && receives >= MAX_RECEIVES) {
          this.#sqlite.run(
            'UPDATE messages SET queue = ?, receives = 0, receipt = NULL WHERE rowid = ?',
            deadLetters,
            row,
          );
          return [];
        }
        const receipt = `${row}:${randomUUID()}`;
        this.#sqlite.run(
          'UPDATE messages SET visibleAt = ?, receives = receives + 1, receipt = ? WHERE rowid = ?',
          ...[now + visibilitySeconds * SECOND, receipt, row],
        );
        return [{ id, body, sentAt, receives: receives + 1, receipt }];
      }),
    );
  }

  delete(receipts: string[]): void {
    this.#sqlite.transaction(() => {
      for (const receipt of receipts) {
        this.#sqlite.run(
          'DELETE FROM messages WHERE rowid = ? AND receipt = ?',
          Number.parseInt(receipt, 10),
          receipt,
        );
      }
    });
  }

  changeVisibility(queue: string, receipt: string, seconds: number): void {
    this.#sqlite.run(
      'UPDATE messages SET visibleAt = ? WHERE rowid = ? AND receipt = ?',
      ...[Date.now() + seconds * SECOND, Number.parseInt(receipt, 10), receipt],
    );
    this.emit(queue);
  }

  /** Their receiver has finished without deleting them. They come back when their visibility timeout ends. */
  abandon(receipts: string[]): void {
    for (const receipt of receipts) {
      this.#sqlite.run(
        'UPDATE messages SET receipt = NULL WHERE rowid = ? AND receipt = ?',
        ...[Number.parseInt(receipt, 10), receipt],
      );
    }
  }

  nextDue(queue: string): number | undefined {
    return (
      this.#sqlite.get<{ at: number | null }>(
        'SELECT min(visibleAt) AS at FROM messages WHERE queue = ?',
        queue,
      )?.at ?? undefined
    );
  }

  count(queue: string): { visible: number; inFlight: number; delayed: number } {
    const counts = this.#sqlite.get<{ visible: number; inFlight: number; delayed: number }>(
      `SELECT total(visibleAt <= ?1) AS visible,
              total(visibleAt > ?1 AND receipt IS NOT NULL) AS inFlight,
              total(visibleAt > ?1 AND receipt IS NULL) AS delayed
       FROM messages WHERE queue = ?2`,
      ...[Date.now(), queue],
    );
    return counts ?? { visible: 0, inFlight: 0, delayed: 0 };
  }

  /** Has every message delivered within this time, also those in flight, as if the rest had passed. */
  hasten(milliseconds: number): void {
    this.#sqlite.run('UPDATE messages SET visibleAt = min(visibleAt, ?)', Date.now() + milliseconds);
    for (const queue of deadLettersOf.keys()) this.emit(queue);
  }

  /** Ends every delay and every pause before a retry, as if the time had passed. */
  endDelays(): void {
    this.#sqlite.run('UPDATE messages SET visibleAt = min(visibleAt, ?) WHERE receipt IS NULL', Date.now());
    for (const queue of deadLettersOf.keys()) this.emit(queue);
  }
}
