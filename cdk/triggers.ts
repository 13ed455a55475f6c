import { Duration } from 'aws-cdk-lib';
import { PolicyStatement, Role, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import { type IEventSourceDlq, type Function as Lambda, StartingPosition } from 'aws-cdk-lib/aws-lambda';
import { DynamoEventSource, SqsEventSource } from 'aws-cdk-lib/aws-lambda-event-sources';
import type { IBucket } from 'aws-cdk-lib/aws-s3';
import {
  ContextAttribute,
  Schedule,
  ScheduleExpression,
  ScheduleTargetInput,
} from 'aws-cdk-lib/aws-scheduler';
import { LambdaInvoke } from 'aws-cdk-lib/aws-scheduler-targets';
import type { Trigger } from '../shared/aws/topology/part.ts';
import { acknowledge } from './acknowledge.ts';
import type { Api } from './api.ts';
import type { Messaging } from './messaging.ts';
import type { Size } from './sizing.ts';
import type { Storage } from './storage.ts';

export interface TriggerSources {
  storage: Storage;
  messaging: Messaging;
  api: Api;
}

export function connectTrigger(
  lambda: Lambda,
  trigger: Trigger,
  { storage, messaging, api }: TriggerSources,
  { workers, batchShare }: Size,
): void {
  if (trigger.type === 'http') api.serve(lambda);
  if (trigger.type === 'minute') everyMinute(lambda);
  if (trigger.type === 'queue') {
    const batchSize = Math.ceil(trigger.batchSize * batchShare);
    const options = { batchSize, maxConcurrency: workers, reportBatchItemFailures: true };
    lambda.addEventSource(new SqsEventSource(messaging.queue(trigger.queue), options));
  }
  if (trigger.type === 'stream') {
    lambda.addEventSource(
      new DynamoEventSource(storage.tables.files, {
        // LATEST can miss the records that are written while the mapping starts.
        startingPosition: StartingPosition.TRIM_HORIZON,
        batchSize: trigger.batchSize,
        bisectBatchOnError: true,
        maxRecordAge: Duration.hours(trigger.maxRecordAgeHours),
        onFailure: parkIn(storage.buckets.data),
      }),
    );
  }
}

/**
 * Only an S3 destination receives the records themselves. These are the permissions that Lambda documents
 * for it. CDK's own destination would also let the function delete all that the bucket holds.
 */
function parkIn(bucket: IBucket): IEventSourceDlq {
  return {
    bind(_mapping, lambda) {
      lambda.addToRolePolicy(
        new PolicyStatement({ actions: ['s3:PutObject'], resources: [bucket.arnForObjects('*')] }),
      );
      lambda.addToRolePolicy(
        new PolicyStatement({ actions: ['s3:ListBucket'], resources: [bucket.bucketArn] }),
      );
      return { destination: bucket.bucketArn };
    },
  };
}

/** A minute that fails is not tried again: the next one does whatever is due by then. */
function everyMinute(lambda: Lambda): void {
  const input = ScheduleTargetInput.fromObject({ time: ContextAttribute.scheduledTime });
  lambda.configureAsyncInvoke({ retryAttempts: 0, maxEventAge: Duration.minutes(1) });
  const role = new Role(lambda, 'SchedulerRole', {
    assumedBy: new ServicePrincipal('scheduler.amazonaws.com'),
  });
  acknowledge(role, 'IAM5', 'The wildcard covers the versions and aliases of this one function.');
  new Schedule(lambda, 'EveryMinute', {
    schedule: ScheduleExpression.rate(Duration.minutes(1)),
    target: new LambdaInvoke(lambda, { input, role, retryAttempts: 0 }),
  });
}
