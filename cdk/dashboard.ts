import { Aws } from 'aws-cdk-lib';
import {
  AlarmStatusWidget,
  Dashboard as CloudWatchDashboard,
  GraphWidget,
  type IAlarm,
  type IMetric,
  Metric,
} from 'aws-cdk-lib/aws-cloudwatch';
import { Construct } from 'constructs';
import { functionNames, queueNames } from '../shared/app.ts';
import { METRIC_NAMESPACE, metrics } from '../shared/aws/metrics.ts';
import type { AlarmsProps } from './alarms.ts';

/** It shows at most 50 metrics, since an account gets three such dashboards free. */
export class Dashboard extends Construct {
  readonly url: string;

  constructor(
    scope: Construct,
    id: string,
    { api, functions, messaging, alarms }: Omit<AlarmsProps, 'topic' | 'email'> & { alarms: IAlarm[] },
  ) {
    super(scope, id);
    const graph = (title: string, left: IMetric[], right: IMetric[] = []): GraphWidget =>
      new GraphWidget({ title, left, right, width: 8 });
    const relay = functions.get('relay');
    const { httpApi } = api;
    const changes = new Metric({
      namespace: METRIC_NAMESPACE,
      metricName: metrics.changes,
      dimensionsMap: { FunctionName: relay.functionName },
      statistic: 'Sum',
    });

    const dashboard = new CloudWatchDashboard(this, 'Dashboard', {
      widgets: [
        [new AlarmStatusWidget({ alarms, width: 24, height: 3 })],
        [
          graph(
            'Requests',
            [httpApi.metricCount({ statistic: 'Sum' })],
            [httpApi.metricServerError({ statistic: 'Sum' })],
          ),
          graph(
            'Latency',
            ['p50', 'p99'].map((statistic) => httpApi.metricLatency({ statistic })),
          ),
          graph(
            'Changes, and how far the relay is behind',
            [changes],
            [relay.metric('IteratorAge', { statistic: 'Maximum' })],
          ),
        ],
        [
          graph(
            'Oldest waiting message',
            queueNames.map((label) => messaging.queue(label).metricApproximateAgeOfOldestMessage({ label })),
          ),
          graph(
            'Failed invocations',
            functionNames.map((label) => functions.get(label).metricErrors({ label })),
          ),
          graph(
            'Throttled invocations',
            (['api', 'search', 'run'] as const).map((label) =>
              functions.get(label).metricThrottles({ label }),
            ),
          ),
        ],
      ],
    });
    this.url = `https://console.aws.amazon.com/cloudwatch/home?region=${Aws.REGION}#dashboards/dashboard/${dashboard.dashboardName}`;
  }
}
