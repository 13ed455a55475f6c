export const eventNames = [
  'file.uploaded',
  'file.downloaded',
  'file.previewed',
  'file.indexed',
  'file.crawled',
  'file.moved',
  'file.copied',
  'file.deleted',
  'file.shared',
  'file.fields_changed',
  'folder.created',
  'folder.moved',
  'folder.deleted',
  'folder.fields_changed',
  'folder.grants_stayed',
  'user.signed_in',
  'user.sign_in_failed',
  'mail.received',
  'schema.promoted',
  'config.changed',
  'request.opened',
  'request.fulfilled',
  'request.overdue',
  'approval.opened',
  'approval.decided',
  'approval.overdue',
  'comment.added',
  'comment.edited',
  'run.failed',
] as const;

export type EventName = (typeof eventNames)[number];

/** Whether an event's name fits a pattern in which `*` stands for the whole name, or for one half of it. */
export function eventMatches(pattern: string, name: string): boolean {
  if (pattern === '*') return true;
  const wanted = pattern.split('.');
  const halves = name.split('.');
  return wanted.length === halves.length && wanted.every((half, at) => half === '*' || half === halves[at]);
}

/** An event that an `emit` step publishes. The prefix keeps it from passing for one of Fieldstone's. */
export type CustomEventName = `custom.${string}`;

export const CUSTOM_EVENT = /^custom\.[\w-]{1,100}$/;

/** The events that a blocking automation can come before. */
export const blockableEvents: EventName[] = [
  'file.fields_changed',
  'file.uploaded',
  'file.moved',
  'file.copied',
  'file.deleted',
  'folder.fields_changed',
];
