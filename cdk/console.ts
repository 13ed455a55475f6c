import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { Duration, Fn, RemovalPolicy, Stack } from 'aws-cdk-lib';
import type { ICertificate } from 'aws-cdk-lib/aws-certificatemanager';
import * as cloudfront from 'aws-cdk-lib/aws-cloudfront';
import { HttpOrigin, S3BucketOrigin } from 'aws-cdk-lib/aws-cloudfront-origins';
import { LogGroup, type RetentionDays } from 'aws-cdk-lib/aws-logs';
import { AaaaRecord, ARecord, type IHostedZone, RecordTarget } from 'aws-cdk-lib/aws-route53';
import { CloudFrontTarget } from 'aws-cdk-lib/aws-route53-targets';
import { BlockPublicAccess, Bucket, BucketEncryption } from 'aws-cdk-lib/aws-s3';
import { BucketDeployment, CacheControl, type ISource, Source } from 'aws-cdk-lib/aws-s3-deployment';
import { Construct } from 'constructs';
import { ORIGIN_SECRET_HEADER } from '../shared/core/http/front-door.ts';
import { PREBUILT, ROOT } from '../shared/tooling/layout.ts';
import {
  API_PATHS,
  ASSETS_PATH,
  CACHE_FOREVER,
  CACHE_NEVER,
  contentSecurityPolicy,
} from '../web/hosting/headers.ts';
import { acknowledge } from './acknowledge.ts';
import { builtHere } from './bundle.ts';
import type { Firewall } from './firewall.ts';

export interface DomainProps {
  /** Such as `files.example.com`. */
  name: string;
  /** CloudFront takes certificates from us-east-1 only. */
  certificate: ICertificate;
  /** Gets the alias records. Without it, point the name at the distribution yourself. */
  hostedZone?: IHostedZone;
}

export interface ConsoleProps {
  domain?: DomainProps;
  /** The HTTP API's own address. */
  apiUrl: string;
  /** The origins of the identity provider's metadata and token endpoints. The default is Cognito's. */
  signInOrigins?: string[];
  /** Where signed URLs point, besides this region's S3. */
  storeOrigins?: string[];
  firewall?: Firewall;
  logRetention: RetentionDays;
}

/** Custom error pages would do this too, but they would also replace the API's 403 and 404. */
const EVERY_SCREEN_IS_THE_PAGE = `function handler(event) {
  event.request.uri = '/index.html';
  return event.request;
}`;

function builtConsole(): ISource {
  if (PREBUILT) return Source.asset(join(PREBUILT, 'console'));
  const build = (outdir: string): void => {
    execFileSync(process.execPath, [join(ROOT, 'web', 'hosting', 'build.ts'), outdir], { stdio: 'inherit' });
  };
  return Source.asset(join(ROOT, 'bin'), builtHere(['console'], build));
}

/** CloudFront in front of the console's files and the API, so that both have one origin. */
export class Console extends Construct {
  readonly distribution: cloudfront.Distribution;
  readonly url: string;

  constructor(scope: Construct, id: string, props: ConsoleProps) {
    super(scope, id);
    const bucket = new Bucket(this, 'Site', {
      blockPublicAccess: BlockPublicAccess.BLOCK_ALL,
      encryption: BucketEncryption.S3_MANAGED,
      enforceSSL: true,
      removalPolicy: RemovalPolicy.DESTROY,
      autoDeleteObjects: true,
    });
    acknowledge(bucket, 'S1', "It holds only the console's code, which is public.");

    this.distribution = this.#distribute(bucket, props);
    this.url = `https://${props.domain?.name ?? this.distribution.distributionDomainName}`;
    if (props.domain) this.#pointAtDistribution(props.domain);
    this.#deploy(bucket, props.logRetention);
  }

  /** CloudFront's names are global to the account, and CDK's defaults are the same in every region. */
  #globalName(): string {
    return `Fieldstone-${this.node.addr.slice(0, 16)}-${Stack.of(this).region}`;
  }

  #distribute(bucket: Bucket, props: ConsoleProps): cloudfront.Distribution {
    const files: cloudfront.BehaviorOptions = {
      origin: S3BucketOrigin.withOriginAccessControl(bucket, {
        originAccessControl: new cloudfront.S3OriginAccessControl(this, 'Access', {
          originAccessControlName: this.#globalName(),
        }),
      }),
      viewerProtocolPolicy: cloudfront.ViewerProtocolPolicy.REDIRECT_TO_HTTPS,
      responseHeadersPolicy: this.#securityHeaders(props),
    };
    const api: cloudfront.BehaviorOptions = {
      origin: new HttpOrigin(Fn.parseDomainName(props.apiUrl), {
        customHeaders: props.firewall && { [ORIGIN_SECRET_HEADER]: props.firewall.originSecret },
      }),
      allowedMethods: cloudfront.AllowedMethods.ALLOW_ALL,
      viewerProtocolPolicy: cloudfront.ViewerProtocolPolicy.HTTPS_ONLY,
      // Authorization must reach the API, Host must not, and no answer may be shared between users.
      cachePolicy: cloudfront.CachePolicy.CACHING_DISABLED,
      originRequestPolicy: cloudfront.OriginRequestPolicy.ALL_VIEWER_EXCEPT_HOST_HEADER,
    };
    const rewrite = new cloudfront.Function(this, 'Rewrite', {
      runtime: cloudfront.FunctionRuntime.JS_2_0,
      code: cloudfront.FunctionCode.fromInline(EVERY_SCREEN_IS_THE_PAGE),
    });
    const distribution = new cloudfront.Distribution(this, 'Distribution', {
      comment: 'Fieldstone',
      webAclId: props.firewall?.webAclArn,
      ...(props.domain && {
        domainNames: [props.domain.name],
        certificate: props.domain.certificate,
        minimumProtocolVersion: cloudfront.SecurityPolicyProtocol.TLS_V1_2_2021,
      }),
      defaultBehavior: {
        ...files,
        // The page is tiny and names the build, so a deploy shows at once and needs no invalidation.
        cachePolicy: cloudfront.CachePolicy.CACHING_DISABLED,
        functionAssociations: [{ function: rewrite, eventType: cloudfront.FunctionEventType.VIEWER_REQUEST }],
      },
      additionalBehaviors: {
        [`${ASSETS_PATH}*`]: files,
        ...Object.fromEntries(API_PATHS.map((path) => [`${path}*`, api])),
      },
    });
    acknowledge(distribution, 'CFR1', 'Where its users are is for each deployment to say.');
    acknowledge(
      distribution,
      'CFR2',
      'A web ACL has a monthly price, so it is an option. The API checks every token.',
    );
    acknowledge(distribution, 'CFR3', 'These logs would hold the secret paths of webhooks and links.');
    acknowledge(distribution, 'CFR4', "CloudFront's own certificate does not let the TLS version be set.");
    return distribution;
  }

  #pointAtDistribution({ name, hostedZone: zone }: DomainProps): void {
    if (!zone) return;
    // With the final dot, CDK takes the name as complete.
    const record = {
      zone,
      recordName: `${name}.`,
      target: RecordTarget.fromAlias(new CloudFrontTarget(this.distribution)),
    };
    new ARecord(this, 'Address', record);
    new AaaaRecord(this, 'Address6', record);
  }

  #securityHeaders({ signInOrigins, storeOrigins = [] }: ConsoleProps): cloudfront.ResponseHeadersPolicy {
    const { region, urlSuffix } = Stack.of(this);
    const policy = contentSecurityPolicy({
      // The SDK addresses a bucket by path if its name has a dot, and by host otherwise.
      storage: [`https://*.s3.${region}.${urlSuffix}`, `https://s3.${region}.${urlSuffix}`, ...storeOrigins],
      signIn: signInOrigins ?? [
        `https://cognito-idp.${region}.${urlSuffix}`,
        `https://*.auth.${region}.amazoncognito.com`,
      ],
    });
    return new cloudfront.ResponseHeadersPolicy(this, 'Headers', {
      responseHeadersPolicyName: this.#globalName(),
      securityHeadersBehavior: {
        contentSecurityPolicy: { contentSecurityPolicy: policy, override: true },
        contentTypeOptions: { override: true },
        frameOptions: { frameOption: cloudfront.HeadersFrameOption.DENY, override: true },
        referrerPolicy: { referrerPolicy: cloudfront.HeadersReferrerPolicy.NO_REFERRER, override: true },
        strictTransportSecurity: { accessControlMaxAge: Duration.days(365), override: true },
      },
    });
  }

  /** Old assets stay, since an open tab may still load them. The page goes last, since it names new ones. */
  #deploy(destinationBucket: Bucket, retention: RetentionDays): void {
    const logGroup = new LogGroup(this, 'DeployLogs', { retention, removalPolicy: RemovalPolicy.DESTROY });
    const shared = {
      sources: [builtConsole()],
      destinationBucket,
      logGroup,
      memoryLimit: 512,
      prune: false,
    };
    const assets = new BucketDeployment(this, 'Assets', {
      ...shared,
      exclude: ['index.html'],
      cacheControl: [CacheControl.fromString(CACHE_FOREVER)],
    });
    const page = new BucketDeployment(this, 'Page', {
      ...shared,
      exclude: ['assets/*'],
      cacheControl: [CacheControl.fromString(CACHE_NEVER)],
    });
    page.node.addDependency(assets);

    const copier = assets.handlerRole.node.scope as Construct;
    for (const rule of ['IAM4', 'IAM5', 'L1']) {
      acknowledge(
        copier,
        rule,
        "This is CDK's own function. It reads the deployment's assets, and writes this bucket.",
      );
    }
  }
}
