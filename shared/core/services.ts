import type * as z from 'zod';
import type { AwsServices } from '../aws/services.ts';
import type { Topology } from '../aws/topology/topology.ts';
import type { Warning } from '../contract/common.ts';
import type { CollectionName } from '../contract/config.ts';
import type { FieldDefinition } from '../contract/fields.ts';
import type { CategoryDefinition, Use } from '../contract/schema.ts';
import type { Flag } from '../contract/values.ts';
import type { Viewer } from '../model/access/viewer.ts';
import type { Plan } from '../model/changes/plan.ts';
import type { Config, ConfigEdit } from '../model/config/config.ts';
import type { Place } from '../model/files/paths.ts';
import type { Author, FileRecord, FileState } from '../model/files/record.ts';
import type { SchemaPart } from '../model/schema/catalog.ts';
import type { Fault } from '../util/errors.ts';
import type { Bus } from './storage/bus.ts';
import type { Configuration } from './storage/config-store.ts';
import type { FileTable } from './storage/file-table.ts';

/** What a function works with. One is made per function instance, and holds nothing about a request. */
export interface Services extends AwsServices {
  files: FileTable;
  bus: Bus;
  config: Configuration;
  topology: Topology;
  /** One entry for each feature, the highest first. */
  hooks: readonly Hooks[];
}

/** The extension points: where lower code needs a feature that it may not import. */
export interface Hooks {
  /** Runs on each write of a file before it is validated. It returns the plan to go on with, or throws. */
  beforeWrite?(write: PendingWrite): Promise<Plan>;
  /** Whether a stored flag ends when this author changes the flag's field. */
  answersFlag?(flag: Flag, author: Author): boolean;
  /** Finishes the work that has claimed a path, if its worker is gone. Returns whether the path is free now. */
  finishClaim?(services: Services, place: Place, claim: string): Promise<boolean>;
  /** Whether the feature could act on such an event. A crawl publishes none that nobody wants. */
  wantsEvent?(services: Services, config: Config, event: string): boolean;
  /** Runs on each batch of changes, once it is in history and on the bus. It may run again on the same batch. */
  afterRelay?(services: Services, records: FileRecord[]): Promise<void>;
  everyMinute?(services: Services, now: number): Promise<void>;
  /** Handles the timers whose message is `{ NAME: id }`, by that name. */
  timers?: Record<string, (services: Services, id: string) => Promise<void>>;
  configuration?(): Promise<{ configuration: ConfigurationPart }>;
}

/** A write of a file that has passed the check of access. */
export interface PendingWrite {
  services: Services;
  viewer: Viewer;
  author: Author;
  before: FileState;
  plan: Plan;
}

/** What a feature adds to the configuration. */
export interface ConfigurationPart {
  collections?: Partial<Record<CollectionName, Portable<unknown>>>;
  /** Every reason why the feature could not work with this category. */
  checkCategory?(category: CategoryDefinition, fields: Map<string, FieldDefinition>): Fault[];
  /** Takes away what the feature allows a user or group that is being deleted, so that no namesake inherits it. */
  forgetSubject?(
    edit: ConfigEdit,
    subject: string,
    by: Pick<Push, 'services' | 'viewer'>,
  ): void | Promise<void>;
  /** The same for what it keeps outside the configuration, once a route has deleted the subject. */
  afterForgetting?(services: Services, subject: string): Promise<void>;
  /** The feature's items that name a part of the schema. */
  usesOf?(config: Config, part: SchemaPart): Use[];
}

/** How a collection is pulled, pushed and backed up. It goes through the same code as its own routes. */
export interface Portable<Value> {
  shape: z.ZodType<Value>;
  /** No item depends on another, and `put` and `remove` refuse before they change anything. So many share one edit. */
  independent?: true;
  /** With `all`, for a backup, also what belongs to single users. */
  read(config: Config, all: boolean): Record<string, object>;
  put(push: Push, key: string, value: Value): Promise<unknown>;
  remove?(push: Push, key: string, existing: Value): Promise<unknown>;
  /** Asked of each item that a push changes, once all are in. */
  warningsAbout?(config: Config, key: string): Warning[];
}

/** A push under way. Its `services.config` gathers the changes, which are committed together. */
export interface Push {
  services: Services;
  viewer: Viewer;
  notices: string[];
}
