import { own } from '../../util/collections.ts';
import { lazy, memoize } from '../../util/concurrency.ts';
import { invalidField } from '../../util/errors.ts';
import { quote } from '../../util/text.ts';
import { type Config, section } from '../config/config.ts';
import type { Place } from '../files/paths.ts';
import { compileRules, DEFAULT_RULES, type Matcher } from './matcher.ts';

export interface IgnoreRules {
  /** The content of the share's ignore file, or `null` if it has none any more. */
  text: string | null;
  /** Names this change of the rules, and the crawl that applies it. */
  change: string;
}

/** By share. Kept in the configuration, so that no function reads the bucket for them. */
export const ignoreRules = section<Record<string, IgnoreRules>>('ignoreRules', {});

const defaultMatcher = lazy(() => compileRules(DEFAULT_RULES));
const matcherOf = memoize(
  ({ text }: IgnoreRules): Matcher => (text === null ? defaultMatcher() : compileRules(text)),
);

/** In the form in which a record holds it. */
export function ignoredAt(config: Config, { share, path }: Place): true | undefined {
  const rules = own(config.get(ignoreRules), share);
  return (rules ? matcherOf(rules) : defaultMatcher())(path) || undefined;
}

export function requireNotIgnored(config: Config, place: Place): void {
  if (!ignoredAt(config, place)) return;
  const detail = `The share's ignore rules cover ${quote(place.path)}, so nothing there would be shown.`;
  throw invalidField('path', 'ignored_path', detail);
}
