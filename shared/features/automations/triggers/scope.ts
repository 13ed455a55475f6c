import type { Automation, Check } from '../../../contract/automations.ts';
import type { Filter } from '../../../contract/filter.ts';
import type { ScheduleSource, Trigger, TriggerOf } from '../../../contract/triggers.ts';
import type { Viewer } from '../../../model/access/viewer.ts';
import { extensionOf } from '../../../model/files/paths.ts';
import type { FileState } from '../../../model/files/record.ts';
import { isGlob } from '../../../model/filter/glob.ts';
import { quote } from '../../../util/text.ts';
import { passesFilter } from '../filters.ts';
import { escapeGlob, fromRoot, matchesGlob, matchesPath } from '../globs.ts';

type Verb = 'is' | 'was';

/** One demand that a trigger makes of a file, as a test in memory and as a filter for search. */
interface Demand {
  check: string;
  holds(file: FileState): boolean;
  describe(file: FileState, verb: Verb): string;
  filter: Filter;
}

function ofKind(kind: FileState['kind']): Demand {
  return {
    check: 'kind',
    holds: (file) => file.kind === kind,
    describe: (file) => `The trigger is for ${kind}s, and this is a ${file.kind}.`,
    filter: { $kind: { _eq: kind } },
  };
}

function inShare(share: string): Demand {
  return {
    check: 'share',
    holds: (file) => file.share === share,
    describe: (file, verb) => `The share must be ${quote(share)}, and ${verb} ${quote(file.share)}.`,
    filter: { $share: { _eq: share } },
  };
}

function atPath(pattern: string, asGlob = isGlob(pattern)): Demand {
  return {
    check: 'path',
    holds: (file) => (asGlob ? matchesGlob : matchesPath)(pattern, file.path),
    describe: (file, verb) =>
      `The path must ${asGlob ? 'match' : 'begin with'} ${quote(pattern)}, and ${verb} ${quote(file.path)}.`,
    filter: { $path: asGlob ? { _glob: pattern } : { _starts_with: pattern } },
  };
}

function withExtension(extensions: string[]): Demand {
  const wanted = extensions.map((extension) => extension.replace(/^\./, '').toLowerCase());
  return {
    check: 'extension',
    holds: (file) => wanted.includes(extensionOf(file.path) ?? ''),
    describe: (file, verb) =>
      `The extension must be ${wanted.join(' or ')}, and ${verb} ${extensionOf(file.path) ?? 'missing'}.`,
    filter: { $extension: { _in: wanted } },
  };
}

function demandsOfSource(source: ScheduleSource, viewer: Viewer): Demand[] {
  if (source.type === 'filter') {
    const holds = (file: FileState): boolean => passesFilter(viewer, source.filter, file);
    const describe = (file: FileState): string =>
      `It ${holds(file) ? 'passes' : 'does not pass'} the source's filter.`;
    return [{ check: 'source', holds, describe, filter: source.filter }];
  }
  if (source.type === 'explicit') {
    const holds = (file: FileState): boolean =>
      source.files.some(({ share, path }) => share === file.share && fromRoot(path) === file.path);
    const describe = (file: FileState): string =>
      `It is ${holds(file) ? '' : 'not '}among the source's files.`;
    return [
      {
        check: 'source',
        holds,
        describe,
        filter: { $path: { _in: source.files.map(({ path }) => fromRoot(path)) } },
      },
    ];
  }
  const below = source.type === 'glob' ? fromRoot(source.pattern) : source.recursive ? '**' : '*';
  return [inShare(source.share), atPath(`${escapeGlob(fromRoot(source.path ?? ''))}${below}`, true)];
}

export function selectsFolders(trigger: Trigger): trigger is TriggerOf<'condition'> & { path: string } {
  return trigger.type === 'condition' && fromRoot(trigger.path ?? '').endsWith('/');
}

function demandsOf({ trigger }: Automation, viewer: Viewer): Demand[] {
  if (trigger.type === 'schedule') return trigger.source ? demandsOfSource(trigger.source, viewer) : [];
  if (trigger.type !== 'event' && trigger.type !== 'date' && trigger.type !== 'condition') return [];
  const { share, extensions } = trigger;
  const path = fromRoot(trigger.path ?? '');
  const isForFolders = selectsFolders(trigger);
  return [
    ...(trigger.type === 'condition' ? [ofKind(isForFolders ? 'folder' : 'file')] : []),
    ...(share === undefined ? [] : [inShare(share)]),
    ...(path ? [atPath(path, isForFolders || isGlob(path))] : []),
    ...(extensions ? [withExtension(extensions)] : []),
  ];
}

/** Whether a file lies where a trigger looks. Without a file, that holds only if the trigger narrows nothing. */
export function isInScope(automation: Automation, viewer: Viewer, file: FileState | undefined): boolean {
  return (
    !file?.ignored && demandsOf(automation, viewer).every(({ holds }) => file !== undefined && holds(file))
  );
}

/** Whether a file is in the trigger's scope and passes the filter. Throws if that no longer fits the schema. */
export function appliesTo(automation: Automation, viewer: Viewer, file: FileState | undefined): boolean {
  return isInScope(automation, viewer, file) && passesFilter(viewer, automation.filter, file);
}

export function checksOfScope(automation: Automation, viewer: Viewer, file: FileState, verb: Verb): Check[] {
  return demandsOf(automation, viewer).map(({ check, holds, describe }) => ({
    check,
    passed: holds(file),
    detail: describe(file, verb),
  }));
}

/** The filters that together select the existing files to which an automation applies. */
export function filtersOf(automation: Automation, viewer: Viewer): Filter[] {
  const { trigger, filter } = automation;
  const isForFolders =
    trigger.type === 'event' && trigger.events.every((event) => event.startsWith('folder.'));
  return [
    ...demandsOf(automation, viewer).map((demand) => demand.filter),
    ...(isForFolders ? [ofKind('folder').filter] : []),
    ...(trigger.type === 'date' ? [{ [trigger.field]: { _nnull: true } }] : []),
    ...(filter ? [filter] : []),
  ];
}
