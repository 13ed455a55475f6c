import { Duration } from 'aws-cdk-lib';
import { AttributeType, BillingMode, type ITable, StreamViewType, Table } from 'aws-cdk-lib/aws-dynamodb';
import { AnyPrincipal, Effect, PolicyStatement } from 'aws-cdk-lib/aws-iam';
import type { IKey } from 'aws-cdk-lib/aws-kms';
import {
  BlockPublicAccess,
  Bucket,
  BucketEncryption,
  BucketPolicy,
  type CfnBucket,
  HttpMethods,
  type IBucket,
} from 'aws-cdk-lib/aws-s3';
import { Construct } from 'constructs';
import { buckets } from '../shared/app.ts';
import * as topology from '../shared/aws/topology/resources.ts';
import { mapValues } from '../shared/util/collections.ts';
import { acknowledge } from './acknowledge.ts';
import { type ExistingProps, existingTable, requireWhole } from './existing.ts';
import { constructId } from './naming.ts';
import { retention } from './retention.ts';

export interface StorageProps {
  encryptionKey: IKey | undefined;
  deletionProtection: boolean | undefined;
  keepOldVersionsDays: number | undefined;
  existing: ExistingProps;
}

/** The tables and buckets, new or adopted. All of them outlive the stack. */
export class Storage extends Construct {
  readonly tables: Record<topology.TableName, ITable>;
  readonly buckets: Record<topology.BucketName, IBucket>;
  /** The folder of Parameter Store that holds the deployment's secrets. */
  readonly secretsPath: string;

  readonly #key: IKey | undefined;
  readonly #shareBucket: topology.BucketDefinition;
  readonly #deletionProtection: boolean | undefined;

  constructor(scope: Construct, id: string, props: StorageProps) {
    super(scope, id);
    const { encryptionKey, deletionProtection, keepOldVersionsDays, existing } = props;
    this.#shareBucket = { ...buckets.files, keepOldVersionsDays };
    this.#key = encryptionKey;
    this.#deletionProtection = deletionProtection;
    requireWhole(existing);
    this.tables = mapValues(topology.tables, (table, name) => {
      const tableId = constructId(name, 'Table');
      const attributes = existingTable(existing, name);
      return attributes ? Table.fromTableAttributes(this, tableId, attributes) : this.#table(tableId, table);
    });
    this.buckets = mapValues({ ...buckets, files: this.#shareBucket }, (bucket, name) => {
      const [bucketId, bucketName] = [constructId(name, 'Bucket'), existing[`${name}Bucket`]];
      return bucketName ? this.#adoptBucket(bucketId, bucketName) : this.#bucket(bucketId, bucket);
    });
    // The table's generated name tells this deployment from any other in the account.
    this.secretsPath = existing.secretsPath ?? `/fieldstone/${this.tables.state.tableName}`;
  }

  /** A further bucket like that of the share `files`. */
  addShareBucket(key: string): Bucket {
    return this.#bucket(`Share-${key}`, this.#shareBucket);
  }

  #table(id: string, { partitionKey, sortKey, stream }: topology.TableDefinition): Table {
    return new Table(this, id, {
      partitionKey: { name: partitionKey, type: AttributeType.STRING },
      sortKey: sortKey === undefined ? undefined : { name: sortKey, type: AttributeType.STRING },
      stream: stream ? StreamViewType.NEW_IMAGE : undefined,
      encryptionKey: this.#key,
      billingMode: BillingMode.PAY_PER_REQUEST,
      timeToLiveAttribute: topology.TTL_ATTRIBUTE,
      pointInTimeRecoverySpecification: { pointInTimeRecoveryEnabled: true },
      deletionProtection: this.#deletionProtection,
      removalPolicy: retention(this.#deletionProtection),
    });
  }

  /** A retained bucket keeps its settings, but its policy went with the stack. */
  #adoptBucket(id: string, bucketName: string): IBucket {
    const bucket = Bucket.fromBucketName(this, id, bucketName);
    bucket.policy = new BucketPolicy(this, `${id}Policy`, { bucket });
    bucket.addToResourcePolicy(
      new PolicyStatement({
        effect: Effect.DENY,
        principals: [new AnyPrincipal()],
        actions: ['s3:*'],
        resources: [bucket.bucketArn, bucket.arnForObjects('*')],
        conditions: { Bool: { 'aws:SecureTransport': 'false' } },
      }),
    );
    return bucket;
  }

  #bucket(id: string, { events, expire, keepOldVersionsDays }: topology.BucketDefinition): Bucket {
    const bucket = new Bucket(this, id, {
      blockPublicAccess: BlockPublicAccess.BLOCK_ALL,
      encryption: this.#key ? BucketEncryption.KMS : BucketEncryption.S3_MANAGED,
      encryptionKey: this.#key,
      // Without a bucket key, every read and write of an object is a billed call to KMS.
      bucketKeyEnabled: this.#key ? true : undefined,
      enforceSSL: true,
      versioned: true,
      removalPolicy: retention(),
      // The signed URL is the guard. Naming the console's origin here would be a circular dependency.
      cors: [
        {
          allowedOrigins: ['*'],
          allowedMethods: [HttpMethods.GET, HttpMethods.HEAD, HttpMethods.PUT],
          allowedHeaders: ['*'],
          exposedHeaders: ['ETag'],
        },
      ],
      lifecycleRules: [
        {
          abortIncompleteMultipartUploadAfter: Duration.days(topology.ABORT_UPLOADS_AFTER_DAYS),
          noncurrentVersionExpiration:
            keepOldVersionsDays === undefined ? undefined : Duration.days(keepOldVersionsDays),
          expiredObjectDeleteMarker: true,
        },
        ...expire.map(({ prefix, days }) => ({ prefix, expiration: Duration.days(days) })),
      ],
    });
    if (events) {
      // `eventBridgeEnabled` would do the same through a custom resource with a function of its own.
      const notifications = { eventBridgeConfiguration: { eventBridgeEnabled: true } };
      (bucket.node.defaultChild as CfnBucket).notificationConfiguration = notifications;
    }
    acknowledge(
      bucket,
      'S1',
      'Access logs need a further bucket and cost per request. Versions and history record every change.',
    );
    return bucket;
  }
}
