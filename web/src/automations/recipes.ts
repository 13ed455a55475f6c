import type { Automation } from '../../../shared/contract/automations.ts';
import { APPROVAL_RECIPE } from './approval-recipe.ts';

/** Stands in the address for an automation that has no key yet. No key can look like it. */
export const NEW = '_new';

export const BLANK: Automation = {
  key: '',
  name: '',
  enabled: true,
  // Unlike file.uploaded, it comes once the file's values have been read.
  trigger: { type: 'event', events: ['file.indexed'] },
  steps: [],
};

/** These name no field, so each can be saved as it is in any workspace. */
const STARTERS: Automation[] = [
  {
    key: 'file_by_month',
    name: 'File by month',
    description: 'Moves whatever lands in inbox/ to a folder for the year and month.',
    enabled: false,
    trigger: { type: 'event', events: ['file.uploaded'], path: 'inbox/**' },
    steps: [{ type: 'move', destinations: ['archive/%Y/%m/'], onConflict: 'rename' }],
  },
  {
    key: 'announce_uploads',
    name: 'Announce uploads',
    description: 'Sends an email for each new file.',
    enabled: false,
    trigger: { type: 'event', events: ['file.uploaded'] },
    steps: [
      {
        type: 'email',
        to: ['team@example.com'],
        subject: 'New: {{ file.name }}',
        body: '{{ file.path }} arrived on {{ event.at | local_date: "%-d %B at %H:%M" }}.',
      },
    ],
  },
  {
    key: 'check_names',
    name: 'Check names',
    description: 'Refuses an upload whose name has spaces, before it happens.',
    enabled: false,
    trigger: { type: 'event', events: ['file.uploaded'], blocking: true },
    steps: [
      {
        type: 'script',
        code: "if (file.name.includes(' ')) {\n  throw new Error('Use a name without spaces.');\n}",
      },
    ],
  },
  {
    key: 'weekly_flag_report',
    name: 'Weekly flag report',
    description: 'Every Monday, says how many files are flagged.',
    enabled: false,
    trigger: { type: 'schedule', days: ['mon'], times: ['08:00'] },
    steps: [
      { key: 'flagged', type: 'search', filter: { $flagged: { _eq: true } } },
      {
        type: 'email',
        to: ['team@example.com'],
        subject: 'Flagged files on {{ event.at | local_date }}',
        body: '{{ steps.flagged.total }} files need a look.',
      },
    ],
  },
  {
    key: 'ask_for_a_brief',
    name: 'Ask for a brief',
    description: 'Asks someone for a file in every project folder that lacks it.',
    enabled: false,
    trigger: { type: 'condition', path: 'projects/*/' },
    steps: [{ type: 'requestFile', assignee: 'user:admin', destinations: ['./brief'], deadline: '7 days' }],
  },
  {
    key: 'archive',
    name: 'Archive',
    description: 'A button that anyone can press on chosen files.',
    enabled: false,
    trigger: {
      type: 'manual',
      runnableBy: ['everyone'],
      requireFiles: true,
      confirm: 'Move these files to the archive?',
    },
    steps: [{ type: 'move', destinations: ['archive/'], onConflict: 'rename' }],
    runAs: 'user',
  },
];

const EXAMPLES = import.meta.glob<Automation>('../../../examples/automations/*.json', {
  eager: true,
  import: 'default',
});

/** Each starts switched off, so that saving it unchanged does nothing yet. */
export const RECIPES: Automation[] = [
  ...STARTERS,
  ...Object.entries(EXAMPLES).map(([path, example]) => ({
    ...example,
    key: path.replace(/^.*\/|\.json$/g, ''),
    enabled: false,
  })),
].toSorted((one, other) => Number(other.key === APPROVAL_RECIPE) - Number(one.key === APPROVAL_RECIPE));
