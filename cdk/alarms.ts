import { Aws, Duration } from 'aws-cdk-lib';
import { Alarm, ComparisonOperator, Metric, TreatMissingData } from 'aws-cdk-lib/aws-cloudwatch';
import { SnsAction } from 'aws-cdk-lib/aws-cloudwatch-actions';
import { PolicyStatement, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import { type ITopic, Subscription, SubscriptionProtocol, Topic } from 'aws-cdk-lib/aws-sns';
import { Construct } from 'constructs';
import { queueNames } from '../shared/app.ts';
import { METRIC_NAMESPACE, metrics } from '../shared/aws/metrics.ts';
import { MINUTE } from '../shared/util/time.ts';
import type { Api } from './api.ts';
import type { Functions } from './functions.ts';
import type { Messaging } from './messaging.ts';
import { constructId } from './naming.ts';

export interface AlarmsProps {
  messaging: Messaging;
  api: Api;
  functions: Functions;
  /** The default is a new one. */
  topic: ITopic | undefined;
  /** An address to subscribe to the topic. */
  email: string | undefined;
}

/** docs/operations.md says what to do about each. */
export class Alarms extends Construct {
  readonly all: Alarm[] = [];
  readonly topic: ITopic;

  constructor(scope: Construct, id: string, { messaging, api, functions, topic, email }: AlarmsProps) {
    super(scope, id);
    this.topic = topic ?? this.#newTopic();
    if (email)
      new Subscription(this, 'Email', {
        topic: this.topic,
        protocol: SubscriptionProtocol.EMAIL,
        endpoint: email,
      });
    for (const name of queueNames) {
      const waiting = messaging.deadLettersOf(name).metricApproximateNumberOfMessagesVisible();
      this.#add(
        constructId(name, 'DeadLetters'),
        waiting,
        1,
        `Messages of the ${name} queue have failed for good.`,
      );
    }

    const relay = functions.get('relay');
    const age = relay.metric('IteratorAge', { statistic: 'Maximum' });
    const dimensionsMap = { FunctionName: relay.functionName };
    const parked = new Metric({
      namespace: METRIC_NAMESPACE,
      metricName: metrics.parked,
      dimensionsMap,
      statistic: 'Sum',
    });
    this.#add(
      'RelayBehind',
      age,
      5 * MINUTE,
      'History, search and events are more than five minutes behind.',
    );
    this.#add('RelayParked', parked, 1, 'The relay has set a record aside that it cannot decode.');
    this.#add(
      'TickFailing',
      functions.get('tick').metricErrors(),
      3,
      'Timers and schedules are not being sent.',
    );
    const searchWarnings = new Metric({
      namespace: METRIC_NAMESPACE,
      metricName: metrics.searchWarnings,
      dimensionsMap: { FunctionName: functions.get('tick').functionName },
      statistic: 'Sum',
    });
    this.#add(
      'SearchWarning',
      searchWarnings,
      3,
      'Search is running out of room, or its engine fails. See /v1/status.',
    );
    this.#add('ApiFailing', api.httpApi.metricServerError(), 5, 'The API answers with server errors.');
  }

  #newTopic(): Topic {
    const topic = new Topic(this, 'Topic', { displayName: 'Fieldstone', enforceSSL: true });
    // Once a topic has a policy of its own, the default one that lets CloudWatch in is gone.
    topic.addToResourcePolicy(
      new PolicyStatement({
        principals: [new ServicePrincipal('cloudwatch.amazonaws.com')],
        actions: ['sns:Publish'],
        resources: [topic.topicArn],
        conditions: { StringEquals: { 'aws:SourceAccount': Aws.ACCOUNT_ID } },
      }),
    );
    return topic;
  }

  #add(id: string, metric: Metric, threshold: number, alarmDescription: string): void {
    const alarm = new Alarm(this, id, {
      alarmDescription,
      metric: metric.with({ period: Duration.minutes(5) }),
      threshold,
      comparisonOperator: ComparisonOperator.GREATER_THAN_OR_EQUAL_TO_THRESHOLD,
      evaluationPeriods: 1,
      treatMissingData: TreatMissingData.NOT_BREACHING,
    });
    this.all.push(alarm);
    alarm.addAlarmAction(new SnsAction(this.topic));
    alarm.addOkAction(new SnsAction(this.topic));
  }
}
