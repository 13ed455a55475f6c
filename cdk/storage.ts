import { Duration, RemovalPolicy } from 'aws-cdk-lib';
import { AttributeType, BillingMode, StreamViewType, Table } from 'aws-cdk-lib/aws-dynamodb';
import type { IKey } from 'aws-cdk-lib/aws-kms';
import { BlockPublicAccess, Bucket, BucketEncryption, type CfnBucket, HttpMethods } from 'aws-cdk-lib/aws-s3';
import { Construct } from 'constructs';
import { buckets } from '../shared/app.ts';
import * as topology from '../shared/aws/topology/resources.ts';
import { mapValues } from '../shared/util/collections.ts';
import { acknowledge } from './acknowledge.ts';
import { constructId } from './naming.ts';

/** The tables and buckets. All of them outlive the stack. */
export class Storage extends Construct {
  readonly tables: Record<topology.TableName, Table>;
  readonly buckets: Record<topology.BucketName, Bucket>;

  readonly #key: IKey | undefined;

  constructor(scope: Construct, id: string, props: { encryptionKey: IKey | undefined }) {
    super(scope, id);
    this.#key = props.encryptionKey;
    this.tables = mapValues(topology.tables, (table, name) => this.#table(constructId(name, 'Table'), table));
    this.buckets = mapValues(buckets, (bucket, name) => this.#bucket(constructId(name, 'Bucket'), bucket));
  }

  /** A further bucket like that of the share `files`. */
  addShareBucket(key: string): Bucket {
    return this.#bucket(`Share-${key}`, buckets.files);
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
      removalPolicy: RemovalPolicy.RETAIN,
    });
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
      removalPolicy: RemovalPolicy.RETAIN,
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
