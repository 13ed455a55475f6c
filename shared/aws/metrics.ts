import type { Services } from '../services.ts';

export const METRIC_NAMESPACE = 'Fieldstone';
export const PARKED_METRIC = 'ParkedRecords';

/** Logs a count in CloudWatch's embedded metric format, which needs no call and no permission. */
export function emitMetric({ log, environment }: Services, name: string, count: number): void {
  const metrics = {
    Namespace: METRIC_NAMESPACE,
    Dimensions: [['FunctionName']],
    Metrics: [{ Name: name, Unit: 'Count' }],
  };
  log.warn(name, {
    _aws: { Timestamp: Date.now(), CloudWatchMetrics: [metrics] },
    FunctionName: environment.require('AWS_LAMBDA_FUNCTION_NAME'),
    [name]: count,
  });
}
