import { quote } from '../../util/text.ts';
import { BadFilter } from './columns.ts';
import { type Condition, not, or } from './condition.ts';
import { flag, list, type OperandContext, requireAsker } from './operand.ts';

function code(input: unknown): string {
  if (typeof input === 'string' && /^\w{1,100}$/.test(input)) return input;
  throw new BadFilter('wrong_type', `Expected a flag's code, like "required_missing", not ${quote(input)}.`);
}

/** `$flagged` is true or false, and `$flags` holds the codes of a file's flags. */
export function applyFlagOperator(
  name: '$flagged' | '$flags',
  operator: string,
  input: unknown,
  context: OperandContext,
): Condition {
  const { flagged } = requireAsker(context, name);
  if (!['_eq', '_neq', '_in', '_nin'].includes(operator)) {
    throw new BadFilter('wrong_operator', `${name} takes _eq, _neq, _in and _nin, not ${quote(operator)}.`);
  }
  const inputs = operator.endsWith('in') ? list(input) : [input];
  const holds =
    name === '$flags'
      ? flagged(inputs.map(code))
      : or(...[...new Set(inputs.map(flag))].map((wanted) => (wanted ? flagged() : not(flagged()))));
  return operator.startsWith('_n') ? not(holds) : holds;
}
