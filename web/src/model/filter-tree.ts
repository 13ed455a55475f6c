import type { Filter } from '../../../shared/contract/filter.ts';
import { isObject, withoutBlanks } from './fields.ts';

/** One test. `part` narrows it to a part of any row of a record. */
export interface Rule {
  kind: 'rule';
  key: string;
  part?: string;
  operator: string;
  operand?: unknown;
}

export interface RuleGroup {
  kind: 'group';
  join: '_and' | '_or';
  children: FilterNode[];
}

/** What the builder has no controls for. It is kept as it is. */
interface Verbatim {
  kind: 'verbatim';
  filter: Filter;
}

export type FilterNode = Rule | RuleGroup | Verbatim;

/** Whether the builder has controls for this rule. */
export type CanBuild = (rule: Rule) => boolean;

function rulesFor(key: string, tests: unknown, canBuild: CanBuild): FilterNode[] {
  if (!isObject(tests)) return [{ kind: 'verbatim', filter: { [key]: tests } }];
  return Object.entries(tests).map(([operator, operand]) => {
    const rule = ruleInRow(key, operator, operand) ?? { kind: 'rule', key, operator, operand };
    return canBuild(rule) && isComplete(rule)
      ? rule
      : { kind: 'verbatim', filter: { [key]: { [operator]: operand } } };
  });
}

function onlyEntry(value: unknown): [string, unknown] | undefined {
  const entries = isObject(value) ? Object.entries(value) : [];
  return entries.length === 1 ? entries[0] : undefined;
}

function ruleInRow(key: string, quantifier: string, inner: unknown): Rule | undefined {
  const [part, tests] = (quantifier === '_some' && onlyEntry(inner)) || [];
  const [operator, operand] = onlyEntry(tests) ?? [];
  return part && operator ? { kind: 'rule', key, part, operator, operand } : undefined;
}

export function toTree(filter: Filter | undefined, canBuild: CanBuild): RuleGroup {
  const unwrap = (group: RuleGroup): FilterNode =>
    group.children.length === 1 ? (group.children[0] as FilterNode) : group;
  const children = Object.entries(filter ?? {}).flatMap(([key, inner]): FilterNode[] => {
    const isJoin = (key === '_and' || key === '_or') && Array.isArray(inner) && inner.length > 0;
    // An empty filter among others means "everything", which no rule stands for.
    if (!isJoin || !inner.every((part) => isObject(part) && Object.keys(part).length > 0)) {
      return key.startsWith('_')
        ? [{ kind: 'verbatim', filter: { [key]: inner } }]
        : rulesFor(key, inner, canBuild);
    }
    return [{ kind: 'group', join: key, children: inner.map((part) => unwrap(toTree(part, canBuild))) }];
  });
  const [only] = children;
  return children.length === 1 && only?.kind === 'group' ? only : { kind: 'group', join: '_and', children };
}

function isComplete({ operator, operand }: Rule): boolean {
  const given = withoutBlanks(operand);
  if (operator.endsWith('between')) return Array.isArray(given) && given.length === 2;
  if (operator === '_near') return isObject(given) && Object.keys(given).length === 3;
  return given !== undefined;
}

/** Rules that are still being written are left out. */
export function toFilter(node: FilterNode): Filter | undefined {
  if (node.kind === 'verbatim') return node.filter;
  if (node.kind === 'group') return joined(node.join, node.children.map(toFilter));
  if (!isComplete(node)) return undefined;
  const test = { [node.operator]: withoutBlanks(node.operand) };
  return { [node.key]: node.part ? { _some: { [node.part]: test } } : test };
}

export function joined(join: RuleGroup['join'], filters: (Filter | undefined)[]): Filter | undefined {
  const given = filters.filter((filter) => filter !== undefined);
  return given.length > 1 ? { [join]: given } : given[0];
}
