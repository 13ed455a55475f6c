import { Duration, RemovalPolicy } from 'aws-cdk-lib';
import { AccessLogFormat } from 'aws-cdk-lib/aws-apigateway';
import {
  CorsHttpMethod,
  type CorsPreflightOptions,
  HttpApi,
  HttpRoute,
  HttpRouteKey,
  HttpStage,
  LogGroupLogDestination,
} from 'aws-cdk-lib/aws-apigatewayv2';
import { HttpLambdaIntegration } from 'aws-cdk-lib/aws-apigatewayv2-integrations';
import type { IFunction } from 'aws-cdk-lib/aws-lambda';
import { LogGroup, type RetentionDays } from 'aws-cdk-lib/aws-logs';
import { Construct } from 'constructs';
import { acknowledge } from './acknowledge.ts';

/** The path is left out, since those of webhooks and links are secrets. */
const ACCESS_LOG = {
  requestId: '$context.requestId',
  time: '$context.requestTime',
  ip: '$context.identity.sourceIp',
  method: '$context.httpMethod',
  status: '$context.status',
  latency: '$context.responseLatency',
  error: '$context.integrationErrorMessage',
};

export interface ApiProps {
  /** Requests a second, and in a burst, for all callers together. Those beyond get a 429. */
  throttle?: { rateLimit: number; burstLimit: number };
  /** Web pages at these origins may call the API, such as `https://intranet.example.com`. */
  corsOrigins?: string[];
}

function corsFor(allowOrigins: string[]): CorsPreflightOptions | undefined {
  const wrong = allowOrigins.find((origin) => !/^(\*|https?:\/\/[^/]+)$/.test(origin));
  if (wrong !== undefined)
    throw new Error(
      `api.corsOrigins takes origins such as https://example.com, with no path, not "${wrong}".`,
    );
  if (allowOrigins.length === 0) return undefined;
  return {
    allowOrigins,
    allowMethods: [CorsHttpMethod.ANY],
    allowHeaders: ['authorization', 'content-type', 'idempotency-key', 'if-match', 'prefer'],
    exposeHeaders: ['etag', 'retry-after', 'idempotent-replayed', 'content-disposition'],
    maxAge: Duration.hours(1),
  };
}

/** The HTTP API. Every request goes to one function, which routes by the contract. */
export class Api extends Construct {
  readonly httpApi: HttpApi;
  readonly url: string;

  constructor(scope: Construct, id: string, props: ApiProps & { logRetention: RetentionDays }) {
    super(scope, id);
    this.httpApi = new HttpApi(this, 'HttpApi', {
      apiName: 'Fieldstone',
      createDefaultStage: false,
      corsPreflight: props.corsOrigins && corsFor(props.corsOrigins),
    });
    const logs = new LogGroup(this, 'AccessLogs', {
      retention: props.logRetention,
      removalPolicy: RemovalPolicy.DESTROY,
    });
    new HttpStage(this, 'Stage', {
      httpApi: this.httpApi,
      autoDeploy: true,
      throttle: props.throttle,
      accessLogSettings: {
        destination: new LogGroupLogDestination(logs),
        format: AccessLogFormat.custom(JSON.stringify(ACCESS_LOG)),
      },
    });
    this.url = this.httpApi.apiEndpoint;
  }

  serve(handler: IFunction): void {
    const integration = new HttpLambdaIntegration('Integration', handler);
    const route = new HttpRoute(this, 'Route', {
      httpApi: this.httpApi,
      routeKey: HttpRouteKey.DEFAULT,
      integration,
    });
    acknowledge(
      route,
      'APIG4',
      'The function checks every token itself, and the contract names the few public routes.',
    );
  }
}
