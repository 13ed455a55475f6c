import type { Client } from '../../shared/contract/client.ts';
import type { Permission } from '../../shared/contract/fields.ts';
import type { SchemaContent } from '../../shared/contract/schema.ts';

/** The configuration of Lanternfish Games, a studio that does not exist. */

function editedBy(group: string): Permission[] {
  return [
    { subject: 'everyone', allow: ['show'] },
    { subject: `group:${group}`, allow: ['write', 'edit', 'append'] },
  ];
}

const finance = { permissions: editedBy('finance') };
const art = { permissions: editedBy('art') };
const financeOnly = {
  permissions: [...editedBy('finance'), { subject: 'group:interns', deny: ['show'] }] as Permission[],
};

function options(...labels: string[]): { key: string; label: string }[] {
  return labels.map((label) => ({ key: label.toLowerCase().replace('in ', ''), label }));
}

export const SCHEMA: SchemaContent = {
  fields: [
    { key: 'vendor', name: 'Vendor', type: 'string', filterable: true, ...finance },
    { key: 'number', name: 'Invoice number', type: 'string', ...finance },
    { key: 'issued', name: 'Issued', type: 'date', filterable: true, ...finance },
    { key: 'due', name: 'Due', type: 'date', ...finance },
    {
      key: 'total',
      name: 'Total',
      type: 'money',
      currency: 'EUR',
      decimals: 2,
      filterable: true,
      ...financeOnly,
    },
    {
      key: 'status',
      name: 'Status',
      type: 'select',
      options: options('New', 'In review', 'Approved', 'Paid'),
      boundToContent: true,
      filterable: true,
      ...finance,
    },
    {
      ...{ key: 'lines', name: 'Lines', type: 'record', multiple: true, ...financeOnly },
      fields: [
        { key: 'description', name: 'Description', type: 'string' },
        { key: 'quantity', name: 'Quantity', type: 'number' },
        { key: 'net', name: 'Net', type: 'number', decimals: 2 },
      ],
    },
    {
      key: 'signOff',
      name: 'Sign-off',
      type: 'signature',
      boundToContent: true,
      multiple: true,
      permissions: [{ subject: 'everyone', allow: ['show', 'append'] }],
    },
    { key: 'camera', name: 'Camera', type: 'string', filterable: true, ...art },
    { key: 'taken', name: 'Taken', type: 'date', precision: 'minute', ...art },
    { key: 'place', name: 'Place', type: 'location', ...art },
    { key: 'tags', name: 'Tags', type: 'string', multiple: true, filterable: true, ...art },
    { key: 'triangles', name: 'Triangles', type: 'number', decimals: 0, filterable: true, ...art },
    { key: 'overBudget', name: 'Over budget', type: 'boolean', filterable: true, ...art },
    { key: 'artist', name: 'Artist', type: 'delegate', subjects: 'users', filterable: true, ...art },
    { key: 'reference', name: 'Reference photo', type: 'file', ...art },
    {
      key: 'notes',
      name: 'Notes',
      type: 'text',
      permissions: [{ subject: 'everyone', allow: ['show', 'write', 'edit'] }],
    },
  ],
  categories: [
    {
      ...{ key: 'invoice', name: 'Invoice' },
      fields: [
        { field: 'vendor', required: true },
        'number',
        'issued',
        'due',
        'total',
        { field: 'status', default: 'new' },
        'lines',
        'signOff',
        'notes',
      ],
      columns: ['vendor', 'issued', 'due', 'total', 'status'],
      extract: {
        vendor: 'invoice.seller',
        number: 'invoice.number',
        issued: 'invoice.date',
        due: 'invoice.dueDate',
        total: 'invoice.signedTotal',
        lines: 'invoice.lines',
      },
    },
    {
      ...{ key: 'photo', name: 'Photo' },
      fields: ['camera', 'taken', 'place', 'tags', 'notes'],
      columns: ['tags', 'camera', 'taken'],
      extract: { camera: 'image.camera', taken: 'image.takenAt', place: 'image.location' },
    },
    {
      ...{ key: 'model', name: 'Model' },
      fields: ['artist', 'triangles', 'overBudget', 'reference', 'tags', 'notes'],
      columns: ['artist', 'triangles', 'overBudget'],
      extract: { triangles: 'model.triangles' },
    },
  ],
};

export const FOLDERS = { 'invoices/': 'invoice', 'photos/': 'photo', 'models/': 'model' };

export const GROUPS = {
  finance: { name: 'Finance', grants: { '': 'read', 'invoices/': 'write' } },
  art: { name: 'Art', grants: { 'photos/': 'write', 'models/': 'admin' } },
  interns: { name: 'Interns', grants: { '': 'read' } },
} as const;

export const USERS = {
  bea: { name: 'Bea Okafor', groups: ['finance'] },
  arlo: { name: 'Arlo Lindqvist', groups: ['art'] },
  ines: { name: 'Inês Tanaka', groups: ['interns'] },
};

type AutomationBody = Parameters<Client['automations']['put']>[0]['body'];

export const AUTOMATIONS: Record<string, AutomationBody> = {
  'review-large-invoices': {
    name: 'Review invoices over 2,000',
    trigger: { type: 'event', events: ['file.fields_changed'], fields: ['total'] },
    filter: { total: { _gt: 2000 }, status: { _eq: 'new' } },
    steps: [
      { type: 'setFields', set: { status: 'review' } },
      {
        key: 'finance',
        type: 'approval',
        assignees: ['group:finance'],
        message: 'May we pay {{ file.fields.vendor }} by {{ file.fields.due | local_date: "%-d %B" }}?',
        deadline: '5 days',
        onReject: [
          { type: 'setFields', set: { notes: 'Rejected. {{ steps.finance.decisions[0].comment }}' } },
        ],
      },
      { type: 'setFields', set: { status: 'approved' } },
    ],
  },
  'check-triangle-budget': {
    name: 'Check the triangle budget',
    trigger: { type: 'event', events: ['file.fields_changed'], fields: ['triangles'] },
    steps: [{ type: 'script', code: 'file.fields.overBudget = file.fields.triangles > 2000;' }],
  },
  'no-approval-without-total': {
    name: 'No approval without a total',
    trigger: { type: 'event', events: ['file.fields_changed'], fields: ['status'], blocking: true },
    filter: { status: { _eq: 'approved' }, total: { _null: true } },
    steps: [{ type: 'fail', message: 'Enter the total before approving.' }],
  },
  'mark-paid': {
    name: 'Mark as paid',
    trigger: {
      type: 'manual',
      runnableBy: ['group:finance'],
      requireFiles: true,
      confirm: 'Mark these invoices as paid?',
    },
    filter: { status: { _neq: 'paid' }, $path: { _starts_with: 'invoices/' } },
    steps: [{ type: 'setFields', set: { status: 'paid' } }],
  },
};
