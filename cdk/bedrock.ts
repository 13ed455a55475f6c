import { Stack, Token } from 'aws-cdk-lib';
import { PolicyStatement } from 'aws-cdk-lib/aws-iam';
import type { Function as Lambda } from 'aws-cdk-lib/aws-lambda';
import { ASK_VARIABLES } from '../shared/features/extraction/ask/settings.ts';

export interface AskProps {
  /** The id of a Bedrock model that can use tools, or of its inference profile, such as `eu.amazon.nova-lite-v1:0`. */
  model: string;
  /** How many pages of a document's text are sent. The default is 5. */
  maxPages?: number;
  /** After so many calls in a calendar month, files are flagged and not sent. The default is 1,000. */
  maxCallsPerMonth?: number;
}

/** A profile's id is its model's id after a geography. */
const MODEL_ID = /^(?:(us|us-gov|eu|apac|jp|au|ca|in|global)\.)?([a-z\d-]+\.[\w.:-]+)$/;

function resourcesOf(stack: Stack, model: string): string[] {
  const [, geography, foundation] = (!Token.isUnresolved(model) && MODEL_ID.exec(model)) || [];
  if (!foundation)
    throw new Error(
      `ask.model must be the id of a model or an inference profile, and no ARN. It is "${model}".`,
    );
  const arn = `arn:${stack.partition}:bedrock`;
  if (!geography) return [`${arn}:${stack.region}::foundation-model/${foundation}`];
  // A profile passes each call on to the model in one of several regions. A global one names no region.
  return [
    `${arn}:${stack.region}:${stack.account}:inference-profile/${model}`,
    `${arn}:*::foundation-model/${foundation}`,
  ];
}

/** Lets the extract function ask one model on Amazon Bedrock, which is billed by the token. */
export function enableAsk(extract: Lambda, props: AskProps): void {
  const resources = resourcesOf(Stack.of(extract), props.model);
  extract.addEnvironment(ASK_VARIABLES.model, props.model);
  for (const cap of ['maxPages', 'maxCallsPerMonth'] as const) {
    const value = props[cap];
    if (value === undefined) continue;
    if (!Number.isInteger(value) || value < 1)
      throw new Error(`ask.${cap} must be a whole number from 1 on. It is ${value}.`);
    extract.addEnvironment(ASK_VARIABLES[cap], String(value));
  }
  // Converse has no action of its own.
  extract.addToRolePolicy(new PolicyStatement({ actions: ['bedrock:InvokeModel'], resources }));
}
