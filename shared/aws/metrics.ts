import type { AwsServices } from './services.ts';

export const METRIC_NAMESPACE = 'Fieldstone';

/** Each is billed by the month in which it is used, so there are few. */
export const metrics = {
  parked: 'ParkedRecords',
  changes: 'Changes',
  searchWarnings: 'SearchWarnings',
} as const;

/** Makes a log line also a count, by CloudWatch's embedded metric format, which needs no call and no permission. */
export function counting(
  { environment }: AwsServices,
  metric: keyof typeof metrics,
  count: number,
): Record<string, unknown> {
  const Name = metrics[metric];
  const definition = {
    Namespace: METRIC_NAMESPACE,
    Dimensions: [['FunctionName']],
    Metrics: [{ Name, Unit: 'Count' }],
  };
  return {
    _aws: { Timestamp: Date.now(), CloudWatchMetrics: [definition] },
    FunctionName: environment.require('AWS_LAMBDA_FUNCTION_NAME'),
    [Name]: count,
  };
}
