import type { Automation } from '../../../contract/automations.ts';
import { blockableEvents, eventMatches } from '../../../contract/events.ts';
import type { Respond, Trigger, TriggerOf } from '../../../contract/triggers.ts';
import type { Viewer } from '../../../model/access/viewer.ts';
import { unknownField } from '../../../model/changes/change-values.ts';
import { subjectExists } from '../../../model/config/people.ts';
import { plainContext, readValue } from '../../../model/field-types/field-values.ts';
import type { Fault } from '../../../util/errors.ts';
import { quote } from '../../../util/text.ts';
import { DAY } from '../../../util/time.ts';
import { allSteps } from '../branches.ts';
import { timeZoneOf } from '../definitions.ts';
import { failure, fault, faultsFrom } from '../faults.ts';
import { filterFaults } from '../filters.ts';
import { globFaults } from '../globs.ts';
import { secretFaults } from '../secrets.ts';
import { timesOf } from '../time/cron.ts';
import { timeAfter } from '../time/durations.ts';

type Validator<T extends Trigger['type']> = (
  trigger: TriggerOf<T>,
  automation: Automation,
  viewer: Viewer,
) => Fault[];

function faultIf(isWrong: unknown, field: string, detail: string): Fault[] {
  return isWrong ? [fault(field, detail)] : [];
}

function answerFaults(respond: Respond | undefined, { steps, filter }: Automation): Fault[] {
  const wanted = typeof respond === 'object' ? respond.step : undefined;
  const keys = allSteps({ steps }).map(({ key }) => key);
  return [
    ...faultIf(wanted && !keys.includes(wanted), 'trigger.respond', `No step has the key ${quote(wanted)}.`),
    ...faultIf(
      Object.keys(filter ?? {}).length > 0,
      'filter',
      'This trigger takes no filter. Use a condition step.',
    ),
  ];
}

const validators: { [T in Trigger['type']]: Validator<T> } = {
  event({ events, fields = [], path, fromPath, blocking, order }, _automation, viewer) {
    const unblockable = events.find(
      (pattern) => !blockableEvents.some((name) => eventMatches(pattern, name)),
    );
    return [
      ...fields.filter((key) => !viewer.fields.has(key)).map((key) => unknownField(viewer, key)),
      ...globFaults('trigger.path', path),
      ...globFaults('trigger.fromPath', fromPath),
      ...faultIf(
        blocking && unblockable,
        'trigger.events',
        `${unblockable} cannot be blocked. These can: ${blockableEvents.join(', ')}.`,
      ),
      ...faultIf(
        !blocking && order !== undefined,
        'trigger.order',
        'Only blocking automations have an order.',
      ),
    ];
  },

  schedule(trigger, automation, viewer) {
    const { cron, days, times, interval, source } = trigger;
    if ([cron, days ?? times, interval].filter(Boolean).length !== 1)
      return [fault('trigger', 'Give one of cron, days and times, or interval.')];
    const requireFiring = (): void => {
      if (timesOf(trigger, timeZoneOf(viewer.config, automation), Date.now()).next().done)
        throw failure('invalid_cron', 'No date fits it, so it would never fire.');
    };
    return [
      ...faultsFrom('trigger.cron', requireFiring),
      ...(source?.type === 'filter' ? filterFaults(source.filter, viewer) : []),
      ...(source?.type === 'glob' ? globFaults('trigger.source.pattern', source.pattern) : []),
      ...faultIf(
        !source && Object.keys(automation.filter ?? {}).length > 0,
        'filter',
        'A filter needs a source of files.',
      ),
    ];
  },

  date({ field: key, before, after, path }, _automation, viewer) {
    const field = viewer.fields.get(key);
    const requireNear = (): void => {
      if (timeAfter(0, before ?? after ?? '0 days', 'UTC') > 36_600 * DAY)
        throw failure('too_long', 'The distance from the date is at most 100 years.');
    };
    return [
      ...(field
        ? faultIf(field.type !== 'date', 'trigger.field', `${quote(key)} is a ${field.type}, not a date.`)
        : [unknownField(viewer, key)]),
      ...faultIf(before && after, 'trigger.after', 'Give before or after, not both.'),
      ...faultsFrom(before ? 'trigger.before' : 'trigger.after', requireNear),
      ...globFaults('trigger.path', path),
    ];
  },

  condition: ({ path }) => globFaults('trigger.path', path),

  webhook: ({ respond, signature }, automation, { config }) => [
    ...answerFaults(respond, automation),
    ...secretFaults('trigger.signature.secret', signature?.secret, config),
  ],

  manual: ({ runnableBy = [], inputs = [] }, _automation, { config }) => [
    ...runnableBy.flatMap((subject) =>
      faultIf(!subjectExists(config, subject), 'trigger.runnableBy', `There is no ${quote(subject)}.`),
    ),
    ...inputs.flatMap((input, index) => [
      ...faultIf(
        inputs.findIndex(({ key }) => key === input.key) < index,
        'trigger.inputs',
        `Two inputs have the key ${quote(input.key)}.`,
      ),
      ...faultIf(input.type === 'signature', 'trigger.inputs', 'A signature cannot be an input.'),
      ...readValue(input, input.default, plainContext(), config).faults,
    ]),
  ],

  call: ({ respond }, automation) => answerFaults(respond, automation),
};

export function triggerFaults(automation: Automation, viewer: Viewer): Fault[] {
  const { trigger } = automation;
  return (validators[trigger.type] as Validator<Trigger['type']>)(trigger, automation, viewer);
}
