import { Stack } from 'aws-cdk-lib';
import type { IUserPool } from 'aws-cdk-lib/aws-cognito';
import type { IEventBus } from 'aws-cdk-lib/aws-events';
import type { IKey } from 'aws-cdk-lib/aws-kms';
import { RetentionDays } from 'aws-cdk-lib/aws-logs';
import type { IBucket } from 'aws-cdk-lib/aws-s3';
import type { ITopic } from 'aws-cdk-lib/aws-sns';
import { Construct } from 'constructs';
import { OIDC_VARIABLE } from '../shared/features/people/oidc.ts';
import { Alarms } from './alarms.ts';
import { Api } from './api.ts';
import { Catalog } from './catalog.ts';
import { Configuration, type ConfigurationProps } from './configuration.ts';
import { Console, type DomainProps } from './console.ts';
import { Dashboard } from './dashboard.ts';
import { grantKey } from './encryption.ts';
import { type ExtensionsProps, Functions } from './functions.ts';
import { Inbox, type InboxProps } from './inbox.ts';
import { enableInvitations } from './invitations.ts';
import { Messaging } from './messaging.ts';
import { type ShareProps, Shares } from './shares.ts';
import { type IssuerProps, SignIn } from './sign-in.ts';
import { Storage } from './storage.ts';
import { enableTextract } from './textract.ts';

export interface FieldstoneProps {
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
  /** Configuration to apply on deploy. */
  configuration?: ConfigurationProps;
  /** Encrypts the tables, and the buckets that the construct makes. The default is keys that AWS manages. */
  encryptionKey?: IKey;
  /** Told when an alarm goes off, and when it ends. */
  alarmTopic?: ITopic;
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

  constructor(scope: Construct, id: string, props: FieldstoneProps = {}) {
    super(scope, id);
    const { adminEmail, issuer, alarmTopic, encryptionKey, logRetention = RetentionDays.ONE_MONTH } = props;

    const storage = new Storage(this, 'Storage', { encryptionKey });
    const shares = new Shares(this, props.shares ?? {}, (key) => storage.addShareBucket(key));
    const shareBuckets = [storage.buckets.files.bucketName, ...shares.bucketNames];
    const messaging = new Messaging(this, 'Messaging', { shareBuckets });
    const api = new Api(this, 'Api', { logRetention });
    const { url } = new Console(this, 'Console', {
      apiUrl: api.url,
      domain: props.domain,
      signInOrigins: issuer && [new URL(issuer.issuer).origin, ...(props.signInOrigins ?? [])],
      storeOrigins: props.storeOrigins,
      logRetention,
    });
    const functions = new Functions(this, 'Functions', {
      storage,
      messaging,
      api,
      url,
      mailFrom: props.mailFrom,
      extensions: props.extensions,
      logRetention,
    });
    shares.grantTo(functions);
    const signIn = new SignIn(this, 'SignIn', { url, adminEmail, issuer });
    functions.get('api').addEnvironment(OIDC_VARIABLE, Stack.of(this).toJsonString(signIn.settings));
    if (signIn.userPool) enableInvitations(functions.get('api'), signIn.userPool);
    if (props.textract) enableTextract(functions.get('extract'));
    this.inbox = props.inbox && new Inbox(this, 'Inbox', { ...props.inbox, storage, messaging });
    if (props.configuration) {
      const configuration = new Configuration(this, 'Configuration', {
        ...props.configuration,
        handler: functions.get('configure'),
      });
      // Its events arm schedules, and need their rules to be there.
      configuration.node.addDependency(messaging);
    }
    if (encryptionKey) grantKey(encryptionKey, functions, props.inbox !== undefined);
    const alarms = new Alarms(this, 'Alarms', { messaging, api, functions, topic: alarmTopic });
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
    const { functionName } = functions.get('token');
    this.adminTokenCommand = `aws lambda invoke --region ${Stack.of(this).region} --function-name ${functionName} /dev/stdout`;
  }
}
