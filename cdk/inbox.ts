import { Stack } from 'aws-cdk-lib';
import { PolicyStatement, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import { ReceiptRule, ReceiptRuleSet } from 'aws-cdk-lib/aws-ses';
import { S3 } from 'aws-cdk-lib/aws-ses-actions';
import { Topic } from 'aws-cdk-lib/aws-sns';
import { SqsSubscription } from 'aws-cdk-lib/aws-sns-subscriptions';
import { Construct } from 'constructs';
import { received } from '../shared/app.ts';
import type { Messaging } from './messaging.ts';
import type { Storage } from './storage.ts';

export interface InboxProps {
  /** The domains, or single addresses, to receive for. SES must have verified them. */
  recipients: string[];
  /** The account's active rule set, to add the rule to. Without it a new set is made, and left inactive. */
  ruleSetName?: string;
}

/** SES receiving: each message goes to the data bucket, and word of it to the mail queue. */
export class Inbox extends Construct {
  /** What the MX record of the domains must name. */
  readonly mailServer: string;
  /** Activates the new rule set, which displaces whichever is active. So it is left to a person. */
  readonly activateCommand: string | undefined;

  constructor(scope: Construct, id: string, props: InboxProps & { storage: Storage; messaging: Messaging }) {
    super(scope, id);
    const { recipients, ruleSetName, storage, messaging } = props;
    const { account, region } = Stack.of(this);
    if (!received) throw new Error('No function in the topology takes what SES receives.');
    if (recipients.length === 0) {
      throw new Error(
        'Give the inbox at least one domain. A rule without any would take all mail of the account.',
      );
    }

    const topic = new Topic(this, 'Arrivals', { enforceSSL: true });
    const { policyDependable } = topic.addToResourcePolicy(
      new PolicyStatement({
        principals: [new ServicePrincipal('ses.amazonaws.com')],
        actions: ['sns:Publish'],
        resources: [topic.topicArn],
        conditions: { StringEquals: { 'aws:SourceAccount': account } },
      }),
    );
    topic.addSubscription(
      new SqsSubscription(messaging.queue(received.queue), {
        rawMessageDelivery: true,
        deadLetterQueue: messaging.deadLettersOf(received.queue),
      }),
    );

    const ruleSet = ruleSetName
      ? ReceiptRuleSet.fromReceiptRuleSetName(this, 'RuleSet', ruleSetName)
      : new ReceiptRuleSet(this, 'RuleSet');
    const rule = new ReceiptRule(this, 'Rule', {
      ruleSet,
      recipients,
      // Without this there are no spam and virus verdicts.
      scanEnabled: true,
      actions: [new S3({ bucket: storage.buckets.data, objectKeyPrefix: received.prefix, topic })],
    });
    // SES tries the topic as the rule is saved.
    if (policyDependable) rule.node.addDependency(policyDependable);

    this.mailServer = `inbound-smtp.${region}.amazonaws.com`;
    this.activateCommand = ruleSetName
      ? undefined
      : `aws ses set-active-receipt-rule-set --region ${region} --rule-set-name ${ruleSet.receiptRuleSetName}`;
  }
}
