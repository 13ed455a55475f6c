import './filter-builder.css';
import { Button, Group, NativeSelect, SegmentedControl, Select, Stack } from '@mantine/core';
import { IconPlus, IconX } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import type { FieldDefinition } from '../../../shared/contract/fields.ts';
import type { Filter } from '../../../shared/contract/filter.ts';
import { BUILT_INS } from '../model/columns.ts';
import { isObject, same } from '../model/fields.ts';
import { type FilterNode, type Rule, type RuleGroup, toFilter, toTree } from '../model/filter-tree.ts';
import { withParts } from '../model/parts.ts';
import { JsonInput } from '../ui/json-input.tsx';
import { IconButton } from '../ui/page.tsx';
import { Operand } from './operand.tsx';
import { operatorsFor, shapeOf } from './operators.ts';
import { namedPeriodOf, periodsFor } from './periods.ts';

/** What a rule can test, by `key` or `key.part`. */
type Targets = Map<string, FieldDefinition>;

function targetsAmong(fields: FieldDefinition[]): Targets {
  const all = fields.flatMap(withParts);
  return new Map(all.map((field) => [field.key, field]));
}

function targetOf({ key, part }: Rule): string {
  return part ? `${key}.${part}` : key;
}

function withOperator(rule: Rule, operator: string): Rule {
  const fits = shapeOf(operator) === shapeOf(rule.operator);
  return { ...rule, operator, operand: shapeOf(operator) === 'none' || (fits ? rule.operand : undefined) };
}

function newRule(target: FieldDefinition): Rule {
  const [key = '', part] = target.key.split('.');
  const [operator = '_eq'] = Object.keys(operatorsFor(target));
  return withOperator({ kind: 'rule', key, part, operator }, operator);
}

interface NodeProps<Node> {
  node: Node;
  targets: Targets;
  onChange(node: Node): void;
}

function RuleEditor({ node, targets, onChange }: NodeProps<Rule>): ReactNode {
  const field = targets.get(targetOf(node));
  if (!field) return <code className="code grow">{JSON.stringify(toFilter(node))}</code>;
  const period = namedPeriodOf(field, node);
  const choose = (choice: string): void => {
    const test = periodsFor(field)[choice];
    onChange(
      test ? { ...node, ...test } : withOperator(period ? { ...node, operand: undefined } : node, choice),
    );
  };
  return (
    <div className="rule grow">
      <Select
        aria-label="Field"
        searchable
        allowDeselect={false}
        data={[...targets].map(([value, { name }]) => ({ value, label: name }))}
        value={field.key}
        onChange={(key) => onChange(newRule(targets.get(key ?? '') ?? field))}
      />
      <NativeSelect
        aria-label="Operator"
        data={[
          ...Object.entries(operatorsFor(field)).map(([value, label]) => ({ value, label })),
          ...Object.keys(periodsFor(field)),
        ]}
        value={period ?? node.operator}
        onChange={({ target }) => choose(target.value)}
      />
      <div className="operand">
        {!period && (
          <Operand
            key={field.key}
            field={field}
            label="Value"
            operator={node.operator}
            value={node.operand}
            onChange={(operand) => onChange({ ...node, operand })}
          />
        )}
      </div>
    </div>
  );
}

function NodeEditor({ node, ...props }: NodeProps<FilterNode>): ReactNode {
  if (node.kind === 'rule') return <RuleEditor {...props} node={node} />;
  if (node.kind === 'verbatim') return <code className="code grow">{JSON.stringify(node.filter)}</code>;
  return (
    <div className="rule-group grow">
      <GroupEditor {...props} node={node} />
    </div>
  );
}

const small = { variant: 'subtle', size: 'compact-xs' };

function GroupEditor({
  node,
  targets,
  onChange,
  children: more,
}: NodeProps<RuleGroup> & { children?: ReactNode }): ReactNode {
  const { children } = node;
  const setChildren = (next: FilterNode[]): void => onChange({ ...node, children: next });
  const firstRule = newRule([...targets.values()][0] as FieldDefinition);
  const subgroup: RuleGroup = {
    kind: 'group',
    join: node.join === '_and' ? '_or' : '_and',
    children: [firstRule],
  };
  return (
    <Stack gap={6}>
      {children.map((child, index) => (
        <Group key={index} gap={4} wrap="nowrap" align="flex-start">
          <NodeEditor
            node={child}
            targets={targets}
            onChange={(next) => setChildren(children.with(index, next))}
          />
          <IconButton label="Remove this condition" onClick={() => setChildren(children.toSpliced(index, 1))}>
            <IconX />
          </IconButton>
        </Group>
      ))}
      <Group gap={4}>
        {children.length > 1 && (
          <SegmentedControl
            data={[
              { value: '_and', label: 'Match all' },
              { value: '_or', label: 'Match any' },
            ]}
            value={node.join}
            onChange={(join) => onChange({ ...node, join: join as RuleGroup['join'] })}
          />
        )}
        <Button {...small} leftSection={<IconPlus />} onClick={() => setChildren([...children, firstRule])}>
          Add condition
        </Button>
        <Button {...small} onClick={() => setChildren([...children, subgroup])}>
          Add group
        </Button>
        {more}
      </Group>
    </Stack>
  );
}

interface FilterBuilderProps {
  fields: FieldDefinition[];
  /** What can be tested besides the fields. The default is what every file has. */
  builtIns?: FieldDefinition[];
  value: Filter | undefined;
  onChange(filter: Filter | undefined): void;
}

export default function FilterBuilder(props: FilterBuilderProps): ReactNode {
  const { fields, builtIns = BUILT_INS, value, onChange } = props;
  const [built, setBuilt] = useState<RuleGroup>();
  const [asJson, setAsJson] = useState(false);
  const targets = targetsAmong([...fields, ...builtIns]);
  const canBuild = (rule: Rule): boolean => {
    const field = targets.get(targetOf(rule));
    const isPlain = shapeOf(rule.operator) !== 'none' || rule.operand === true;
    return field !== undefined && rule.operator in operatorsFor(field) && isPlain;
  };
  // The tree holds unfinished rules too, so it is kept for as long as it stands for the filter.
  const tree = built && same(toFilter(built), value) ? built : toTree(value, canBuild);
  const toggle = (
    <Button {...small} w="fit-content" onClick={() => setAsJson(!asJson)}>
      {asJson ? 'Use the builder' : 'Edit as JSON'}
    </Button>
  );
  if (asJson) {
    return (
      <Stack gap={6}>
        <JsonInput
          label="Filter as JSON"
          value={value}
          onChange={(json) => onChange(isObject(json) ? json : undefined)}
        />
        {toggle}
      </Stack>
    );
  }
  const change = (next: RuleGroup): void => {
    setBuilt(next);
    onChange(toFilter(next));
  };
  return (
    <GroupEditor node={tree} targets={targets} onChange={change}>
      {toggle}
    </GroupEditor>
  );
}
