import type { StepOf } from '../../../contract/steps.ts';
import { isFolderPath, nameOf, parentOf } from '../../../model/files/paths.ts';
import type { FileState } from '../../../model/files/record.ts';
import { isGlob } from '../../../model/filter/glob.ts';
import { ignoredAt } from '../../../model/ignore/rules.ts';
import { isPlainObject } from '../../../util/collections.ts';
import { mapConcurrently } from '../../../util/concurrency.ts';
import type { Fault } from '../../../util/errors.ts';
import { compareText } from '../../../util/text.ts';
import { DEFAULT_SHARE, requireShare, type Share } from '../../objects/shares.ts';
import { failure } from '../faults.ts';
import { escapeGlob, globFaults, matchesGlob, matchesName } from '../globs.ts';
import type { StepContext } from '../runs/step-context.ts';
import { isRelative, resolveDestination, resolveSegments } from '../text/destinations.ts';
import { expand, globOf, type PatternContext, type Piece, patternFaults, textOf } from '../text/patterns.ts';
import { listBucketFolder } from './listing.ts';

type Selecting = Pick<StepOf<'move'>, 'share' | 'path' | 'source' | 'limit'>;
type Naming = Pick<StepOf<'move'>, 'destinations' | 'replaceFrom' | 'replaceTo'>;

export const MAX_SELECTED = 10_000;
const LISTINGS_AT_ONCE = 16;

/** A folder that a step works in. */
export interface Site {
  share: string;
  folder: string;
  /** The names that `source` selects there, newest first. */
  names: string[];
  /** The id of the run's file, if that is what the one name stands for. */
  file?: string;
  /** What patterns mean here, for one of the names or for none. */
  patterns(name?: string): PatternContext;
  /** The path that a destination names from here. */
  destination(pattern: string, name?: string): string;
}

export interface Wanted {
  /** Whether a `path` without a `source` selects every file, or only the folders. */
  allFiles?: boolean;
  /** A `source` without an extension matches any. */
  anyExtension?: boolean;
}

export function selectionFaults(step: Selecting & Naming): Fault[] {
  const { path, source, destinations = [], replaceFrom, replaceTo } = step;
  return [
    ...Object.entries({ path, source, replaceFrom, replaceTo }).flatMap(([field, text]) =>
      patternFaults(field, text),
    ),
    ...destinations.flatMap((pattern) => patternFaults('destinations', pattern)),
    ...Object.entries({ path, source }).flatMap(([field, glob]) =>
      globFaults(field, glob?.replace(/\{\{.*?\}\}/gs, 'x')),
    ),
  ];
}

function parametersOf({ run: { request, inputs } }: StepContext): Record<string, unknown> {
  const given = request ? [request.query, request.body] : [inputs];
  return Object.assign({}, ...given.filter(isPlainObject));
}

function isWildcard(segment: Piece[]): boolean {
  return segment.some(({ text, written }) => written && isGlob(text));
}

function fitsPath(segments: Piece[][], folder: string): boolean {
  const globs = segments.map((segment) =>
    isWildcard(segment) ? globOf(segment) : escapeGlob(textOf(segment)),
  );
  return matchesGlob(globs.map((glob) => `${glob}/`).join(''), folder);
}

/** The folders that fit a path. One without wildcards is taken as it is, whether or not it exists yet. */
async function matchFolders(context: StepContext, share: Share, segments: Piece[][]): Promise<string[]> {
  const listed = new Map<string, string[]>();
  const foldersIn = async (parents: string[]): Promise<string[]> => {
    const unlisted = parents.filter((parent) => !listed.has(parent));
    if (listed.size + unlisted.length > MAX_SELECTED)
      throw failure('too_many', `The path leads through over ${MAX_SELECTED} folders. Narrow it.`);
    await mapConcurrently(unlisted, LISTINGS_AT_ONCE, async (parent) => {
      const { folders } = await listBucketFolder(context.services, share, parent);
      listed.set(
        parent,
        folders.map((name) => `${parent}${name}`),
      );
    });
    return parents.flatMap((parent) => listed.get(parent) ?? []);
  };

  let matched = [''];
  for (const [index, segment] of segments.entries()) {
    const glob = globOf(segment);
    if (!segments.slice(0, index + 1).some(isWildcard)) matched = [`${matched[0]}${textOf(segment)}/`];
    else if (glob !== '**')
      matched = (await foldersIn(matched)).filter((folder) => matchesGlob(glob, nameOf(folder)));
    else {
      const below = new Set(matched);
      for (let level = matched; level.length > 0; ) {
        level = await foldersIn(level);
        for (const folder of level) below.add(folder);
      }
      matched = [...below];
    }
  }
  return matched.sort(compareText);
}

/** The folders and files that a step's `path`, `source` and `limit` select, or else the run's own. */
export async function selectSites(
  step: Selecting,
  context: StepContext,
  wanted: Wanted = {},
): Promise<Site[]> {
  const { services, viewer, run } = context;
  const file = await context.file();
  const share = requireShare(services, viewer.config, step.share ?? file?.share ?? DEFAULT_SHARE);
  const ownFolder = file && (isFolderPath(file.path) ? file.path : parentOf(file.path));
  const base: PatternContext = {
    file: file?.path,
    folder: ownFolder,
    parameters: parametersOf(context),
    time: Date.parse(run.trigger.at),
    timeZone: run.timeZone,
    scope: await context.scope(file),
  };
  const siteAt = (folder: string, names: string[], own?: FileState): Site => {
    const patterns = (name?: string): PatternContext => ({
      ...base,
      folder,
      file: name === undefined || file?.kind === 'file' ? base.file : `${folder}${name}`,
    });
    const destination = (pattern: string, name?: string): string =>
      resolveDestination(
        pattern,
        step.path !== undefined || isRelative(pattern) ? folder : '',
        patterns(name),
      );
    return { share: share.key, folder, names, file: own?.id, patterns, destination };
  };
  if (step.path === undefined && step.source === undefined)
    return [
      file?.kind === 'file'
        ? siteAt(parentOf(file.path), [nameOf(file.path)], file)
        : siteAt(ownFolder ?? '', []),
    ];

  const pattern = step.path ?? './';
  const segments = resolveSegments(pattern, isRelative(pattern) ? (ownFolder ?? '') : '', base);
  const isVisible = (path: string): boolean =>
    viewer.has('read', { share: share.key, path }) && !ignoredAt(viewer.config, { share: share.key, path });
  const parts = segments.filter((segment) => segment.length > 0);
  const arrived = run.at.branch === undefined ? run.arrival?.path : undefined;
  const folders =
    arrived === undefined
      ? await matchFolders(context, share, parts)
      : [parentOf(arrived)].filter((folder) => fitsPath(parts, folder));
  const onlyName = arrived && nameOf(arrived);
  const source = step.source ?? (wanted.allFiles ? '*' : undefined);

  return mapConcurrently(folders.filter(isVisible), LISTINGS_AT_ONCE, async (folder) => {
    if (source === undefined) return siteAt(folder, []);
    const glob = globOf(expand(source, { ...base, folder }));
    const { files } = await listBucketFolder(services, share, folder, onlyName);
    const names = files
      .filter(({ name }) => name === (onlyName ?? name))
      .filter(
        ({ name }) =>
          (wanted.anyExtension ? matchesName : matchesGlob)(glob, name) && isVisible(`${folder}${name}`),
      )
      .sort((left, right) => right.modifiedAt - left.modifiedAt || compareText(right.name, left.name))
      .slice(0, step.limit)
      .map(({ name }) => name);
    return siteAt(folder, names);
  });
}
