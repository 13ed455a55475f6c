import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { AssetHashType, DockerImage, Duration, Fn, RemovalPolicy, Stack } from 'aws-cdk-lib';
import * as cloudfront from 'aws-cdk-lib/aws-cloudfront';
import { HttpOrigin, S3BucketOrigin } from 'aws-cdk-lib/aws-cloudfront-origins';
import { LogGroup, type RetentionDays } from 'aws-cdk-lib/aws-logs';
import { BlockPublicAccess, Bucket, BucketEncryption } from 'aws-cdk-lib/aws-s3';
import { BucketDeployment, CacheControl, type ISource, Source } from 'aws-cdk-lib/aws-s3-deployment';
import { Construct } from 'constructs';
import { ASSETS_PATH, CACHE_FOREVER, CACHE_NEVER, contentSecurityPolicy } from '../web/hosting/headers.ts';
import { acknowledge } from './acknowledge.ts';
import { ROOT } from './packages.ts';

export interface ConsoleProps {
  /** The HTTP API's own address. */
  apiUrl: string;
  /** The origins of the identity provider's metadata and token endpoints. The default is Cognito's. */
  signInOrigins?: string[];
  /** Where signed URLs point, besides this region's S3. */
  storeOrigins?: string[];
  logRetention: RetentionDays;
}

/** Custom error pages would do this too, but they would also replace the API's 403 and 404. */
const EVERY_SCREEN_IS_THE_PAGE = `function handler(event) {
  event.request.uri = '/index.html';
  return event.request;
}`;

function builtConsole(): ISource {
  const tryBundle = (outdir: string): boolean => {
    execFileSync(process.execPath, [join(ROOT, 'web', 'hosting', 'build.ts'), outdir], { stdio: 'inherit' });
    return true;
  };
  return Source.asset(join(ROOT, 'web'), {
    assetHashType: AssetHashType.OUTPUT,
    bundling: { local: { tryBundle }, image: DockerImage.fromRegistry('unused'), command: ['console'] },
  });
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
    this.url = `https://${this.distribution.distributionDomainName}`;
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
    const rewrite = new cloudfront.Function(this, 'Rewrite', {
      runtime: cloudfront.FunctionRuntime.JS_2_0,
      code: cloudfront.FunctionCode.fromInline(EVERY_SCREEN_IS_THE_PAGE),
    });
    const distribution = new cloudfront.Distribution(this, 'Distribution', {
      comment: 'Fieldstone',
      defaultBehavior: {
        ...files,
        // The page is tiny and names the build, so a deploy shows at once and needs no invalidation.
        cachePolicy: cloudfront.CachePolicy.CACHING_DISABLED,
        functionAssociations: [{ function: rewrite, eventType: cloudfront.FunctionEventType.VIEWER_REQUEST }],
      },
      additionalBehaviors: {
        [`${ASSETS_PATH}*`]: files,
        '/v1/*': {
          origin: new HttpOrigin(Fn.parseDomainName(props.apiUrl)),
          allowedMethods: cloudfront.AllowedMethods.ALLOW_ALL,
          viewerProtocolPolicy: cloudfront.ViewerProtocolPolicy.HTTPS_ONLY,
          // Authorization must reach the API, Host must not, and no answer may be shared between users.
          cachePolicy: cloudfront.CachePolicy.CACHING_DISABLED,
          originRequestPolicy: cloudfront.OriginRequestPolicy.ALL_VIEWER_EXCEPT_HOST_HEADER,
        },
      },
    });
    acknowledge(distribution, 'CFR1', 'Where its users are is for each deployment to say.');
    acknowledge(distribution, 'CFR2', 'A web ACL has a monthly price, and the API checks every token.');
    acknowledge(distribution, 'CFR3', 'These logs would hold the secret paths of webhooks and links.');
    acknowledge(distribution, 'CFR4', "CloudFront's own certificate does not let the TLS version be set.");
    return distribution;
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
