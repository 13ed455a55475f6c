import { execFileSync, spawnSync } from 'node:child_process';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { strftime, timeLetters } from '../../../shared/features/automations/text/strftime.ts';
import { timesOf } from '../../../shared/features/automations/time/cron.ts';
import { zoned } from '../../../shared/features/automations/time/durations.ts';

function next(schedule, timeZone, from, count) {
  const times = timesOf(schedule, timeZone, Date.parse(from)).take(count);
  return times.map((time) => new Date(time).toISOString().replace(/(:00)?\.000Z/, '')).toArray();
}

test.each([
  [{ cron: '0/15 9 * * *' }, ['2027-01-01T09:00', '2027-01-01T09:15', '2027-01-01T09:30']],
  [{ cron: '*/20 * * * * *' }, ['2027-01-01T00:00:20', '2027-01-01T00:00:40', '2027-01-01T00:01']],
  [{ cron: ' 0  8 ? * MON-FRI ' }, ['2027-01-01T08:00', '2027-01-04T08:00']],
  [{ cron: '0 0 29 2 *' }, ['2028-02-29T00:00', '2032-02-29T00:00']],
  [
    { days: ['Monday', 'sun'], times: ['17:45', '9:00'] },
    ['2027-01-03T09:00', '2027-01-03T17:45', '2027-01-04T09:00'],
  ],
  [{ interval: 'day' }, ['2027-01-02T00:00']],
  [{ interval: 'week' }, ['2027-01-04T00:00']],
  [{ interval: 'weekEnd' }, ['2027-01-03T00:00']],
  [{ interval: 'month' }, ['2027-02-01T00:00']],
  [{ interval: 'monthEnd' }, ['2027-01-31T00:00', '2027-02-28T00:00']],
  [{ interval: 'quarter' }, ['2027-04-01T00:00', '2027-07-01T00:00']],
  [
    { interval: 'quarterEnd' },
    ['2027-03-31T00:00', '2027-06-30T00:00', '2027-09-30T00:00', '2027-12-31T00:00'],
  ],
  [{ interval: 'year' }, ['2028-01-01T00:00']],
  [{ interval: 'yearEnd' }, ['2027-12-31T00:00']],
])('%j fires at %j', (schedule, times) => {
  expect(next(schedule, 'UTC', '2027-01-01T00:00:00Z', times.length)).toEqual(times);
});

test('a daily time that the clocks skip or repeat fires once', () => {
  const daily = { cron: '30 2 * * *' };
  expect(next(daily, 'Europe/Berlin', '2027-03-27T00:00:00Z', 3)).toEqual([
    '2027-03-27T01:30',
    '2027-03-28T01:30',
    '2027-03-29T00:30',
  ]);
  expect(next(daily, 'Europe/Berlin', '2027-10-30T00:00:00Z', 3)).toEqual([
    '2027-10-30T00:30',
    '2027-10-31T00:30',
    '2027-11-01T01:30',
  ]);
  expect(next(daily, 'Europe/Berlin', '2027-10-31T01:10:00Z', 1)).toEqual(['2027-11-01T01:30']);
});

test('an hourly schedule keeps its pace through the hour that comes twice', () => {
  expect(next({ cron: '0 * * * *' }, 'Europe/Berlin', '2027-10-30T23:30:00Z', 3)).toEqual([
    '2027-10-31T00:00',
    '2027-10-31T01:00',
    '2027-10-31T02:00',
  ]);
});

test('any daily time fires once on each day around a change of the clocks', async () => {
  const zones = fc.constantFrom(
    'Europe/Berlin',
    'America/New_York',
    'America/Santiago',
    'Australia/Lord_Howe',
    'Africa/Cairo',
  );
  const property = fc.property(zones, fc.nat(4), fc.nat(59), fc.nat(700), (zone, hour, minute, day) => {
    const change = zoned(Date.UTC(2026, 0, day), zone).getTimeZoneTransition('next');
    const first = change.toPlainDate().subtract({ days: 2 });
    const from = first.toZonedDateTime(zone).epochMilliseconds - 1;
    const dates = timesOf({ times: [`${hour}:${minute}`] }, zone, from).map((time) =>
      String(zoned(time, zone).toPlainDate()),
    );
    expect(dates.take(5).toArray()).toEqual([0, 1, 2, 3, 4].map((days) => String(first.add({ days }))));
  });
  await fc.assert(property, { seed: 6, numRuns: 60 });
});

const hasGnuDate = spawnSync('date', ['--version'], { encoding: 'utf8' }).stdout?.includes('GNU');
const ZONES = [
  'UTC',
  'Europe/Berlin',
  'Europe/London',
  'America/New_York',
  'Asia/Kolkata',
  'Asia/Tokyo',
  'Australia/Sydney',
  'America/Sao_Paulo',
];

test.runIf(hasGnuDate).each(ZONES)('the time tokens agree with date(1) in %s', (zone) => {
  const turnsOfYears = [2021, 2023, 2024, 2027].flatMap((year) =>
    [-1, 0, 1, 2, 3].map((day) => Date.UTC(year, 0, day, 12) / 1000),
  );
  const seconds = [...turnsOfYears, ...Array.from({ length: 30 }, (_, index) => 1.6e9 + index * 13_331_777)];
  const format = timeLetters.map((letter) => ({ e: '%-d', p: '%P' })[letter] ?? `%${letter}`).join('|');
  const expected = execFileSync('date', ['-f', '-', `+${format}`], {
    input: seconds.map((second) => `@${second}\n`).join(''),
    env: { PATH: process.env.PATH, TZ: zone, LC_ALL: 'C' },
    encoding: 'utf8',
  });
  const lines = seconds.map((second) =>
    timeLetters.map((letter) => strftime(letter, second * 1000, zone)).join('|'),
  );
  expect(lines).toEqual(expected.trimEnd().split('\n'));
});
