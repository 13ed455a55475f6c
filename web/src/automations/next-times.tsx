import { Text } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { TriggerOf } from '../../../shared/contract/triggers.ts';
import { api, faultsOf, messageOf } from '../api/client.ts';
import { formatInstant } from '../ui/format.ts';
import { Notice } from '../ui/notice.tsx';

const TYPING_PAUSE_MS = 300;

interface NextTimesProps {
  trigger: TriggerOf<'schedule'>;
  /** The automation's own. */
  timeZone: string | undefined;
}

/** When the schedule in the form would fire, or why it would not. */
export function NextTimes(props: NextTimesProps): ReactNode {
  const [settled] = useDebouncedValue(props.trigger, TYPING_PAUSE_MS);
  const { type, cron, days, times, interval, timeZone = props.timeZone ?? 'UTC' } = settled;
  const trigger = { type, cron, days, times, interval, timeZone };
  const isBegun = Boolean(cron || days || times || interval);
  const { data, error } = useQuery({
    queryKey: ['automations', 'next', trigger],
    queryFn: async () => {
      const { items } = await api.automations.trySchedule({ body: { trigger } });
      return { items, timeZone };
    },
    enabled: isBegun,
    placeholderData: keepPreviousData,
  });
  if (!isBegun) return <Text c="dimmed">Give days and times, or an interval, or a cron expression.</Text>;
  if (error) return <Notice tone="warn">{faultsOf(error)[0]?.detail ?? messageOf(error)}</Notice>;
  if (!data) return <Text c="dimmed">Working out the next times…</Text>;
  return (
    <Notice tone="info">
      Next times, in {data.timeZone}:
      <ul>
        {data.items.map((instant) => (
          <li key={instant}>{formatInstant(instant, data.timeZone)}</li>
        ))}
      </ul>
    </Notice>
  );
}
