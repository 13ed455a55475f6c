import { readFileSync } from 'node:fs';
import { inject } from 'vitest';
import { ACCOUNT, arns, localName, nameIn, REGION } from '../../local/cloud/names.ts';

export function synthesizedTemplate() {
  return JSON.parse(readFileSync(inject('templatePath'), 'utf8'));
}

const KINDS = [
  [/\/Storage\/(\w+)Table\/Resource$/, 'table', arns.table],
  [/\/Storage\/(\w+)Bucket\/Resource$/, 'bucket', arns.bucket],
  [/\/Messaging\/(\w+)Queue\/Resource$/, 'queue', arns.queue],
  [/\/Messaging\/(\w+)DeadLetters\/Resource$/, 'deadLetters', arns.queue],
  [/\/Functions\/(\w+)\/Function\/Resource$/, 'function', arns.function],
  [/\/Messaging\/()Bus\/Resource$/, 'bus', arns.bus],
];

/** The local cloud's counterpart of a resource in the template. */
function counterpart(resource) {
  for (const [pattern, type, arnOf] of KINDS) {
    const id = pattern.exec(resource?.Metadata?.['aws:cdk:path'] ?? '')?.[1];
    if (id === undefined) continue;
    const name = id ? id[0].toLowerCase() + id.slice(1) : 'events';
    return { type, name, arn: arnOf(localName({ type, name })) };
  }
  return undefined;
}

/** Does what CloudFormation would with references, as if it had deployed the template to the local cloud. */
export function resolve(template, value, urls = { api: 'http://api.invalid', aws: 'http://aws.invalid' }) {
  const again = (inner) => resolve(template, inner, urls);
  if (Array.isArray(value)) return value.map(again);
  if (typeof value !== 'object' || value === null) return value;
  // The local cloud serves the console and the API at one address, as CloudFront does.
  if (value['Fn::Join']?.[1][1]?.['Fn::GetAtt']?.[1] === 'DomainName' && value['Fn::Join'][1].length === 2)
    return urls.api;
  if (value['Fn::Join']) return again(value['Fn::Join'][1]).join(value['Fn::Join'][0]);
  if (value.Ref) {
    const pseudo = { 'AWS::Partition': 'aws', 'AWS::Region': REGION, 'AWS::AccountId': ACCOUNT }[value.Ref];
    const found = counterpart(template.Resources[value.Ref]);
    return pseudo ?? (found ? nameIn(urls.aws, found) : value.Ref);
  }
  if (value['Fn::GetAtt']) {
    const [id, attribute] = value['Fn::GetAtt'];
    if (attribute === 'ApiEndpoint') return urls.api;
    const arn = counterpart(template.Resources[id])?.arn ?? `arn:aws:other:${REGION}:${ACCOUNT}:${id}`;
    return attribute === 'StreamArn' ? `${arn}/stream/local` : arn;
  }
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, again(inner)]));
}

export function functionIn(template, name) {
  return Object.values(template.Resources).find((resource) => {
    const found = counterpart(resource);
    return found?.type === 'function' && found.name === name;
  });
}

/** The policies of a function's role, as they stand in the template. */
export function policiesOf(template, name) {
  const [role] = functionIn(template, name).Properties.Role['Fn::GetAtt'];
  const inline = Object.values(template.Resources).filter(
    ({ Type, Properties }) => Type === 'AWS::IAM::Policy' && Properties.Roles.some(({ Ref }) => Ref === role),
  );
  const { ManagedPolicyArns = [] } = template.Resources[role].Properties;
  const managed = ManagedPolicyArns.map(({ Ref }) => template.Resources[Ref]);
  return [...inline, ...managed].map(({ Properties }) => Properties.PolicyDocument);
}
