import { extensionOf, nameOf, parentOf } from '../../../model/files/paths.ts';
import { own } from '../../../util/collections.ts';
import type { Fault } from '../../../util/errors.ts';
import { countCharacters, quote } from '../../../util/text.ts';
import { failure, fault } from '../faults.ts';
import { escapeGlob } from '../globs.ts';
import { strftime, timeLetters } from './strftime.ts';
import { renderText, type Scope, templateFaults } from './templates.ts';

export interface PatternContext {
  /** The path of the triggering file. */
  file: string | undefined;
  /** The matched folder, or else the file's own. */
  folder: string | undefined;
  parameters: Record<string, unknown>;
  time: number;
  timeZone: string;
  scope: Scope;
}

/** A stretch of an expanded pattern. Only what the author wrote may be a wildcard or a `..`. */
export interface Piece {
  text: string;
  written: boolean;
}

const MAX_PARAMETER = 190;
const MAX_PARAMETERS = 550;

/** Longer tokens come first. The last branch catches what is no token, so that it can be refused. */
const TOKEN = new RegExp(
  String.raw`(\{\{.*?\}\}|%td/|%t[pfdbe]|%p[1-9]\d*|%u-\w+|%[%${timeLetters.join('')}]|%t?.?)`,
  'su',
);
const KNOWN = new RegExp(String.raw`^(\{\{|%(t[pfdbe]/?|p\d+|u-\w+|[%${timeLetters.join('')}])$)`);

function tokensIn(pattern: string): string[] {
  return pattern.split(TOKEN).filter((_part, index) => index % 2 === 1);
}

export function patternFaults(field: string, pattern: string | undefined): Fault[] {
  const tokens = tokensIn(pattern ?? '');
  const unclosed = (pattern ?? '')
    .split(TOKEN)
    .filter((part, index) => index % 2 === 0 && part.includes('{{'));
  return [
    ...tokens
      .filter((token) => !KNOWN.test(token))
      .map((token) => fault(field, `There is no token ${quote(token)}. Write %% for a %.`, 'unknown_token')),
    ...templateFaults(field, [...tokens, ...unclosed]),
  ];
}

function partOfFile(letter: string, path: string | undefined): string {
  if (path === undefined) throw failure('no_file', `%t${letter} needs a file, and this run has none.`);
  const name = nameOf(path);
  const dot = extensionOf(path) === undefined ? name.length : name.lastIndexOf('.');
  const parts = { p: path, f: name, d: parentOf(path), b: name.slice(0, dot), e: name.slice(dot + 1) };
  return parts[letter as keyof typeof parts];
}

function component(token: string, folder: string | undefined): string {
  const found = folder
    ?.split('/')
    .slice(0, -1)
    .at(-Number(token.slice(2)));
  if (found === undefined)
    throw failure('no_component', `The folder ${quote(folder ?? '')} has no ${token}.`);
  return found;
}

function parameter(token: string, { parameters }: PatternContext): string {
  const value = own(parameters, token.slice(3));
  if (value === undefined || typeof value === 'object')
    throw failure('missing_parameter', `The parameter ${token.slice(3)} must be given, once and as text.`);
  if (countCharacters(String(value)) > MAX_PARAMETER)
    throw failure('too_long', `The parameter ${token.slice(3)} is over ${MAX_PARAMETER} characters.`);
  return String(value);
}

/** Keeps text within one part of a path. */
function flatten(text: string): string {
  return text.replace(/[/\\\p{Cc}]/gu, '_').toWellFormed();
}

function substitute(token: string, context: PatternContext): string {
  if (token === '%%') return '%';
  if (token.startsWith('{{')) return flatten(renderText(token, context.scope));
  if (token.startsWith('%t')) return partOfFile(token.charAt(2), context.file);
  if (token.startsWith('%u-')) return flatten(parameter(token, context));
  if (/^%p\d/.test(token)) return component(token, context.folder);
  return strftime(token.charAt(1), context.time, context.timeZone);
}

/** Expands tokens and templates in one pass, so that nothing which was put in is read again. */
export function expand(pattern: string, context: PatternContext): Piece[] {
  const parameters = new Set(tokensIn(pattern).filter((token) => token.startsWith('%u-')));
  if (countCharacters([...parameters].map((token) => parameter(token, context)).join('')) > MAX_PARAMETERS)
    throw failure('too_long', `The parameters are over ${MAX_PARAMETERS} characters in all.`);
  return pattern.split(TOKEN).flatMap((part, index): Piece[] => {
    if (index % 2 === 0) return [{ text: part, written: true }];
    const text = substitute(part, context);
    // The root's folder path is empty, and is no value that is missing.
    return text === '' && part.startsWith('%td') ? [] : [{ text, written: false }];
  });
}

export function textOf(pieces: Piece[]): string {
  return pieces.map(({ text }) => text).join('');
}

/** A glob in which what was put in matches only itself. */
export function globOf(pieces: Piece[]): string {
  return pieces.map(({ text, written }) => (written ? text : escapeGlob(text))).join('');
}

/** The parts between slashes. The last is empty if the text ends in a slash. */
export function segmentsOf(pieces: Piece[]): Piece[][] {
  const segments: Piece[][] = [[]];
  for (const { text, written } of pieces) {
    text.split('/').forEach((part, index) => {
      if (index > 0) segments.push([]);
      // A value that came out empty is kept, so that a part which it leaves empty can be told.
      if (part !== '' || (!written && text === '')) segments.at(-1)?.push({ text: part, written });
    });
  }
  return segments;
}
