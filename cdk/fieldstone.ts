import { Stack } from 'aws-cdk-lib';
import type { IUserPool } from 'aws-cdk-lib/aws-cognito';
import type { IEventBus } from 'aws-cdk-lib/aws-events';
import type { IKey } from 'aws-cdk-lib/aws-kms';
import { RetentionDays } from 'aws-cdk-lib/aws-logs';
import type { IBucket } from 'aws-cdk-lib/aws-s3';
import type { ITopic } from 'aws-cdk-lib/aws-sns';
import { Construct } from 'constructs';
import { ORIGIN_SECRET_VARIABLE } from '../shared/core/http/front-door.ts';
import { OIDC_VARIABLE } from '../shared/features/people/oidc.ts';
import { Alarms } from './alarms.ts';
import { Api, type ApiProps } from './api.ts';
import { type AskProps, enableAsk } from './bedrock.ts';
import { Catalog } from './catalog.ts';
import { type ClickHouseProps, enableClickHouse } from './clickhouse.ts';
import { Configuration, type ConfigurationProps } from './configuration.ts';
import { Console, type DomainProps } from './console.ts';
import { Dashboard } from './dashboard.ts';
import { grantKey } from './encryption.ts';
import type { ExistingProps } from './existing.ts';
import { firewallOf } from './firewall.ts';
import { type ExtensionsProps, Functions } from './functions.ts';
import { Inbox, type InboxProps } from './inbox.ts';
import { enableInvitations } from './invitations.ts';
import { checkKeptDays, setKeepingDefaults } from './keeping.ts';
import { Messaging } from './messaging.ts';
import type { NetworkProps } from './network.ts';
import { Outputs, type OutputValues, printingAnswerOf } from './outputs.ts';
import { type ShareProps, Shares } from './shares.ts';
import { type IssuerProps, SignIn } from './sign-in.ts';
import { Sizing, type SizingProps } from './sizing.ts';
import { Storage } from './storage.ts';
import { Sweeper } from './sweeper.ts';
import { enableTextract } from './textract.ts';

export interface FieldstoneProps extends SizingProps {
  /** Further buckets and prefixes, by key. `PUT /v1/shares/{key}` connects each. */
  shares?: Record<string, ShareProps>;
  /** An address that SES has verified. Without it, automations send no mail. */
  mailFrom?: string;
  /** Whoever first signs in with this address becomes an admin. With Cognito, they are mailed an invitation. */
  adminEmail?: string;
  /** The team's own OpenID Connect provider. The default is a new Cognito user pool. */
  issuer?: IssuerProps;
  /** Origins besides the issuer's that the console calls to sign in, such as that of its token endpoint. */
  signInOrigins?: string[];
  /** The origins of other S3-compatible stores, so that the console may upload to them and show previews. */
  storeOrigins?: string[];
  /** The address of the console and the API. The default is CloudFront's own. */
  domain?: DomainProps;
  extensions?: ExtensionsProps;
  /** Receives mail through SES. Without it, inboxes get none. */
  inbox?: InboxProps;
  /** Asks Amazon Textract about invoices that local reading is unsure of. It is billed by the page. */
  textract?: boolean;
  /** Lets categories use `ask`, which sends a document's text to a model on Amazon Bedrock. It is billed by the token. */
  ask?: AskProps;
  /** Your ClickHouse, for search in more files than one function holds. The default is DuckDB in a function. */
  clickHouse?: ClickHouseProps;
  /** Configuration to apply on deploy. */
  configuration?: ConfigurationProps;
  /** Encrypts the tables, and the buckets that the construct makes. The default is keys that AWS manages. */
  encryptionKey?: IKey;
  /**
   * How long the buckets that the construct makes keep replaced and deleted content. It also caps the setting
   * `trashDays`. The default is for ever.
   */
  keepOldVersionsDays?: number;
  /** Told when an alarm goes off, and when it ends. The default is a new topic. */
  alarmTopic?: ITopic;
  /** Is subscribed to the alarms' topic. The default is `adminEmail`, unless the topic is your own. */
  alarmEmail?: string;
  /** Tables, buckets and a user pool to adopt in place of new ones. */
  existing?: ExistingProps;
  /** Keeps anyone from deleting the tables and the user pool. */
  deletionProtection?: boolean;
  /** Makes everyone in the Cognito user pool use an authenticator app. */
  requireMfa?: boolean;
  /** Throttling and CORS. */
  api?: ApiProps;
  /** A WAF web ACL for CloudFront, in us-east-1. The API then takes only requests that have passed it. */
  webAclArn?: string;
  /** Puts the functions into a VPC. */
  network?: NetworkProps;
  /** Has X-Ray trace the functions' invocations. */
  tracing?: boolean;
  /** The default is one month. */
  logRetention?: RetentionDays;
}

/** Fieldstone in an AWS account, built from the topology in `shared/app.ts`. */
export class Fieldstone extends Construct {
  readonly url: string;
  /** The bucket of the share `files`. */
  readonly bucket: IBucket;
  readonly bus: IEventBus;
  readonly dashboardUrl: string;
  readonly inbox: Inbox | undefined;
  /** Absent if the team has its own issuer. */
  readonly userPool: IUserPool | undefined;
  /** The Glue database whose table `files` Athena can query. */
  readonly athenaDatabase: string;
  /** A command line that prints an admin token for whoever IAM allows to run it. */
  readonly adminTokenCommand: string;
  readonly alarmTopic: ITopic;
  readonly outputs: Outputs;

  constructor(scope: Construct, id: string, props: FieldstoneProps = {}) {
    super(scope, id);
    const { adminEmail, issuer, alarmTopic, encryptionKey, deletionProtection } = props;
    const { existing = {}, logRetention = RetentionDays.ONE_MONTH } = props;
    const firewall = props.webAclArn ? firewallOf(this, props.webAclArn) : undefined;

    const keepOldVersionsDays = checkKeptDays(props.keepOldVersionsDays);
    const storage = new Storage(this, 'Storage', {
      encryptionKey,
      keepOldVersionsDays,
      deletionProtection,
      existing,
    });
    const shares = new Shares(this, props.shares ?? {}, (key) => storage.addShareBucket(key));
    const shareBuckets = [storage.buckets.files.bucketName, ...shares.bucketNames];
    const messaging = new Messaging(this, 'Messaging', { shareBuckets });
    const api = new Api(this, 'Api', { ...props.api, logRetention });
    const { url } = new Console(this, 'Console', {
      apiUrl: api.url,
      domain: props.domain,
      signInOrigins: issuer && [new URL(issuer.issuer).origin, ...(props.signInOrigins ?? [])],
      storeOrigins: props.storeOrigins,
      firewall,
      logRetention,
    });
    const functions = new Functions(this, 'Functions', {
      storage,
      messaging,
      api,
      url,
      mailFrom: props.mailFrom,
      extensions: props.extensions,
      sizing: new Sizing(props),
      network: props.network,
      tracing: props.tracing,
      logRetention,
    });
    shares.grantTo(functions);
    setKeepingDefaults(functions, keepOldVersionsDays);
    const signIn = new SignIn(this, 'SignIn', {
      url,
      adminEmail,
      issuer,
      existingPool: existing.userPool,
      requireMfa: props.requireMfa,
      deletionProtection,
      logRetention,
    });
    functions.get('api').addEnvironment(OIDC_VARIABLE, Stack.of(this).toJsonString(signIn.settings));
    if (signIn.userPool) enableInvitations(functions.get('api'), signIn.userPool);
    if (firewall) functions.get('api').addEnvironment(ORIGIN_SECRET_VARIABLE, firewall.originSecret);
    if (props.textract) enableTextract(functions.get('extract'));
    if (props.ask) enableAsk(functions.get('extract'), props.ask);
    if (props.clickHouse) enableClickHouse(functions, props.clickHouse);
    this.inbox = props.inbox && new Inbox(this, 'Inbox', { ...props.inbox, storage, messaging });
    const configuration =
      props.configuration &&
      new Configuration(this, 'Configuration', {
        ...props.configuration,
        handler: functions.get('configure'),
      });
    // Its events arm schedules, and need their rules to be there.
    configuration?.node.addDependency(messaging, shares.ready);
    const earlyWriters = [configuration, this.inbox].filter((writer) => writer !== undefined);
    if (earlyWriters.length > 0 && !existing.dataBucket) {
      const sweeper = new Sweeper(this, 'Sweeper', { bucket: storage.buckets.data, logRetention });
      for (const writer of earlyWriters) writer.node.addDependency(sweeper);
    }
    if (encryptionKey) grantKey(encryptionKey, functions, props.inbox !== undefined);
    const email = props.alarmEmail ?? (alarmTopic ? undefined : adminEmail);
    const alarms = new Alarms(this, 'Alarms', { messaging, api, functions, topic: alarmTopic, email });
    this.dashboardUrl = new Dashboard(this, 'Dashboard', {
      messaging,
      api,
      functions,
      alarms: alarms.all,
    }).url;

    this.url = url;
    this.bucket = storage.buckets.files;
    this.userPool = signIn.userPool;
    this.athenaDatabase = new Catalog(this, 'Catalog', { dataBucket: storage.buckets.data }).databaseName;
    this.bus = messaging.bus;
    this.alarmTopic = alarms.topic;
    this.adminTokenCommand = printingAnswerOf(functions.get('token').functionName, Stack.of(this).region);
    this.outputs = new Outputs(this, 'Outputs', this.#outputValues(storage));
  }

  #outputValues({ tables, buckets, secretsPath }: Storage): OutputValues {
    const existing: ExistingProps = {
      filesTableStream: tables.files.tableStreamArn,
      stateTable: tables.state.tableName,
      filesBucket: buckets.files.bucketName,
      dataBucket: buckets.data.bucketName,
      userPool: this.userPool?.userPoolId,
      secretsPath,
    };
    return {
      Url: [this.url, 'The console, with the API under /v1'],
      Bucket: [this.bucket.bucketName, 'The bucket of the share "files"'],
      UserPool: [this.userPool?.userPoolId, 'Invite people here'],
      Dashboard: [this.dashboardUrl, 'Requests, queues and errors'],
      AlarmTopic: [this.alarmTopic.topicArn, 'Subscribe here to hear of alarms'],
      Bus: [this.bus.eventBusName, 'The bus for rules of your own'],
      MailServer: [this.inbox?.mailServer, 'For the MX record'],
      ActivateMailCommand: [
        this.inbox?.activateCommand,
        "Starts receiving. It displaces the account's active SES rule set, if there is one",
      ],
      AthenaDatabase: [this.athenaDatabase, 'The Glue database with the table "files"'],
      AdminTokenCommand: [this.adminTokenCommand, 'Run this to get an admin token'],
      Existing: [
        Stack.of(this).toJsonString(existing),
        'Keep this. With it, a new stack adopts the data of this one',
      ],
    };
  }
}
