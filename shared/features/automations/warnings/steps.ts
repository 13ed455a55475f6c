import type { Warning } from '../../../contract/common.ts';
import type { Step, StepOf } from '../../../contract/steps.ts';
import { settings } from '../../../model/config/settings.ts';
import { quote } from '../../../util/text.ts';
import { automations, describeUnknownAutomation } from '../definitions.ts';
import { describeForbiddenHost, isAllowed } from '../outbound/guard.ts';
import { standingRequests } from '../triggers/arrivals.ts';
import { selectsFolders } from '../triggers/scope.ts';
import { neverHasFile, type Subject, warnIf } from './subject.ts';

type FileStep = StepOf<'move' | 'copy' | 'delete' | 'createFolder' | 'requestFile' | 'requestMove'>;

const FILE_STEPS = ['move', 'copy', 'delete', 'createFolder', 'requestFile', 'requestMove'];

/** It ends as a folder does, or its last part has an extension or takes the file's name. */
const NAMES_FOLDER_OR_FILE =
  /(\/|^\.\.?|\/\.\.?|%td)$|(%t[pfe]|%u-\w+|\bfile\.(name|path)\b|\b(inputs|request|steps|last)\b[^/]*\}\})[^/]*$|\.([a-z\d]*[a-z][a-z\d]*|\{\{[^/]*\}\}|%tb)$/i;

function isFileStep(step: Step): step is FileStep {
  return FILE_STEPS.includes(step.type);
}

function destinationWarnings(step: FileStep): Warning[] {
  if (step.type !== 'move' && step.type !== 'copy' && step.type !== 'requestMove') return [];
  // A slash inside a template, as in a date's format, does not end a folder.
  const withoutInnerSlashes = (text: string): string =>
    text.replace(/\{\{.*?\}\}/gs, (part) => part.replaceAll('/', ''));
  return (step.destinations ?? [])
    .filter((destination) => !NAMES_FOLDER_OR_FILE.test(withoutInnerSlashes(destination)))
    .map((destination) => ({
      code: 'destination_is_a_name',
      detail: `The destination ${quote(destination)} does not end in "/", so it becomes the file's name, with no extension. For a folder, write ${quote(`${destination}/`)}.`,
    }));
}

function selectionWarnings(step: FileStep, { automation }: Subject): Warning[] {
  const { trigger } = automation;
  const selects = (step.path ?? step.source) !== undefined;
  const needsOwnFile = !selects && step.type !== 'createFolder' && step.type !== 'requestFile';
  const isFollowed =
    standingRequests(automation).some((other) => other === step) && !step.path?.includes('..');
  return [
    ...warnIf(
      needsOwnFile && (neverHasFile(trigger) || selectsFolders(trigger)),
      'no_file',
      'The runs of this trigger have no file, so the step will fail. Give it a path or a source.',
    ),
    ...warnIf(
      selectsFolders(trigger) && step.source !== undefined && !isFollowed,
      'looks_once',
      'It looks for files once, when a folder comes to match. For each file that arrives, end the trigger\'s path in "/*" and remove the source.',
    ),
    ...warnIf(
      step.source?.replace(/\{\{.*?\}\}/gs, '').includes('/'),
      'never_selects',
      `The source ${quote(step.source)} has a slash, and matches only names. Put the folder in "path".`,
    ),
  ];
}

function actsWithoutWaiting(step: StepOf<'requestMove'>, { automation: { steps } }: Subject): boolean {
  const later = steps.includes(step) ? steps.slice(steps.indexOf(step) + 1) : [];
  const next = later.find(({ type }) => ['move', 'delete', 'wait', 'approval'].includes(type));
  return (
    (next?.type === 'move' || next?.type === 'delete') &&
    next.path === step.path &&
    next.source === step.source
  );
}

/** A host that is put in by a template is known only when the step runs. */
function hostWarnings({ url }: StepOf<'http'>, { viewer }: Subject): Warning[] {
  const [origin = ''] = /^https?:\/\/[^/?#]*/i.exec(url) ?? [];
  const parsed = origin.includes('{') ? null : URL.parse(origin);
  if (!parsed || isAllowed(parsed, viewer.config.get(settings).allowedHosts)) return [];
  return [{ code: 'host_not_allowed', detail: describeForbiddenHost(parsed) }];
}

function callWarnings({ automation: key }: StepOf<'call'>, { viewer, automation }: Subject): Warning[] {
  const callee = key === automation.key ? automation : viewer.config.find(automations, key)?.definition;
  if (!callee) return [{ code: 'unknown_automation', detail: describeUnknownAutomation(viewer.config, key) }];
  return warnIf(!callee.enabled, 'not_callable', `${quote(key)} is switched off, so the step will fail.`);
}

export function stepWarnings(step: Step, subject: Subject): Warning[] {
  return [
    ...(isFileStep(step) ? [...destinationWarnings(step), ...selectionWarnings(step, subject)] : []),
    ...(step.type === 'http' ? hostWarnings(step, subject) : []),
    ...(step.type === 'call' ? callWarnings(step, subject) : []),
    ...warnIf(
      step.type === 'requestMove' && actsWithoutWaiting(step, subject),
      'request_does_not_wait',
      'A request does not wait, so the later step takes the file at once. To wait for a person, use an approval step.',
    ),
    ...warnIf(
      step.type === 'approval' && step.continueOnFailure,
      'goes_on_unapproved',
      'If nobody can be asked, continueOnFailure runs the remaining steps without an approval.',
    ),
    ...warnIf(
      step.type === 'setFields' && step.file === undefined && neverHasFile(subject.automation.trigger),
      'no_file',
      'The runs of this trigger have no file, so the step will fail. Give it the id of one in "file".',
    ),
  ];
}
