import { runInNewContext } from 'node:vm';
import { App, Stack } from 'aws-cdk-lib';
import { Template } from 'aws-cdk-lib/assertions';
import { Certificate } from 'aws-cdk-lib/aws-certificatemanager';
import { RetentionDays } from 'aws-cdk-lib/aws-logs';
import { HostedZone } from 'aws-cdk-lib/aws-route53';
import { expect, test } from 'vitest';
import { Console } from '../../cdk/console.ts';
import { securityHeaders } from '../../web/hosting/headers.ts';
import { resolve, synthesizedTemplate } from '../support/template.ts';

const template = synthesizedTemplate();

function ofType(type) {
  return Object.entries(template.Resources).filter(([, { Type }]) => Type === type);
}

function propertiesOf(type) {
  return ofType(type)[0][1].Properties;
}

/** The ids of CloudFront's managed policies. */
const CACHING_DISABLED = '4135ea2d-6df8-44a3-9df3-4b5a84be39ad';
const ALL_VIEWER_EXCEPT_HOST = 'b689b0a8-53d0-40ab-baf2-68738e2966ac';

const { DistributionConfig: distribution } = propertiesOf('AWS::CloudFront::Distribution');

test.each(['/v1/*', '/x/*'])(
  '%s passes through uncached, with Authorization and its own errors',
  (pattern) => {
    const api = distribution.CacheBehaviors.find(({ PathPattern }) => PathPattern === pattern);
    expect(api).toMatchObject({
      CachePolicyId: CACHING_DISABLED,
      OriginRequestPolicyId: ALL_VIEWER_EXCEPT_HOST,
    });
    expect(api.AllowedMethods).toEqual(expect.arrayContaining(['PUT', 'PATCH', 'POST', 'DELETE']));
    expect(api.FunctionAssociations).toBeUndefined();
    expect(distribution.CustomErrorResponses).toBeUndefined();
  },
);

test('any screen is answered with the page', () => {
  const { FunctionCode } = propertiesOf('AWS::CloudFront::Function');
  const request = runInNewContext(`${FunctionCode}; handler({ request: { uri: '/schema/fields/a.b' } })`);
  expect(request.uri).toBe('/index.html');
  expect(distribution.DefaultCacheBehavior.FunctionAssociations).toHaveLength(1);
});

test('CloudFront sends the headers under which the browser tests run', () => {
  const { ResponseHeadersPolicyConfig } = propertiesOf('AWS::CloudFront::ResponseHeadersPolicy');
  const headers = resolve(template, ResponseHeadersPolicyConfig.SecurityHeadersConfig);
  expect({
    'content-security-policy': headers.ContentSecurityPolicy.ContentSecurityPolicy.replaceAll(
      'AWS::URLSuffix',
      'amazonaws.com',
    ),
    'referrer-policy': headers.ReferrerPolicy.ReferrerPolicy,
    'x-content-type-options': headers.ContentTypeOptions && 'nosniff',
    'x-frame-options': headers.FrameOptions.FrameOption,
  }).toEqual(
    securityHeaders({
      storage: ['https://*.s3.us-east-1.amazonaws.com', 'https://s3.us-east-1.amazonaws.com'],
      signIn: ['https://cognito-idp.us-east-1.amazonaws.com', 'https://*.auth.us-east-1.amazoncognito.com'],
    }),
  );
});

test('a deploy copies the assets before the page that names them, and removes none', () => {
  const [[assetsId, assets], [, page]] = ofType('Custom::CDKBucketDeployment');
  expect(assets.Properties).toMatchObject({ Exclude: ['index.html'], Prune: false });
  expect(page.Properties).toMatchObject({ Exclude: ['assets/*'], Prune: false });
  expect(page.DependsOn).toContain(assetsId);
});

test('with a domain, the console is at that name, over IPv4 and IPv6', () => {
  const stack = new Stack(new App({ context: { 'aws:cdk:bundling-stacks': [] } }));
  const domain = {
    name: 'files.example.com',
    certificate: Certificate.fromCertificateArn(
      stack,
      'Certificate',
      'arn:aws:acm:us-east-1:123456789012:certificate/a',
    ),
    hostedZone: new HostedZone(stack, 'Zone', { zoneName: 'example.com' }),
  };
  const { url } = new Console(stack, 'Console', {
    apiUrl: 'https://api.invalid',
    domain,
    logRetention: RetentionDays.ONE_DAY,
  });

  expect(url).toBe('https://files.example.com');
  const made = Template.fromStack(stack);
  made.hasResourceProperties('AWS::CloudFront::Distribution', {
    DistributionConfig: { Aliases: ['files.example.com'] },
  });
  for (const Type of ['A', 'AAAA'])
    made.hasResourceProperties('AWS::Route53::RecordSet', { Type, Name: 'files.example.com.' });
});
