import './results.css';
import { Group, Select, Stack } from '@mantine/core';
import { IconChartBar } from '@tabler/icons-react';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { FieldDefinition } from '../../../shared/contract/fields.ts';
import type { Group as Total } from '../../../shared/contract/search.ts';
import { useWorkspace } from '../api/workspace.ts';
import { type Browse, type ChangeBrowse, COUNT, selectionOf } from '../browse/browse.ts';
import { freshIds } from '../browse/queries.ts';
import { searches } from '../browse/searches.ts';
import { BUILT_INS } from '../model/columns.ts';
import { choicesOf, isNumeric } from '../model/fields.ts';
import { sumOf, withParts } from '../model/parts.ts';
import { count } from '../ui/format.ts';
import { Notice } from '../ui/notice.tsx';
import { Section } from '../ui/page.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { ValueView } from '../values/value-view.tsx';
import { canGroupBy } from './facets.tsx';

interface BarsProps {
  totals: Total[];
  /** Nothing, if files are only counted. */
  measure: FieldDefinition | undefined;
  group: FieldDefinition;
}

function Bars({ totals, measure, group }: BarsProps): ReactNode {
  const sizeOf = (total: Total): number => (measure ? (total.sum ?? 0) : total.count);
  const inTime = (one: Total, other: Total): number =>
    String(one.value ?? '9999').localeCompare(String(other.value ?? '9999'));
  const ordered = totals.toSorted(
    group.type === 'date' ? inTime : (one, other) => sizeOf(other) - sizeOf(one),
  );
  const largest = Math.max(...totals.map((total) => Math.abs(sizeOf(total)))) || 1;
  return (
    <table className="bars">
      <tbody>
        {ordered.map((total) => (
          <tr key={String(total.value)}>
            <th scope="row" className="clip">
              <ValueView field={group} value={total.value} unset="Not set" />
            </th>
            <td className="track">
              <div
                data-negative={sizeOf(total) < 0 || undefined}
                style={{ width: `${(100 * Math.abs(sizeOf(total))) / largest}%` }}
              />
            </td>
            {measure && (
              <td className="number">
                <ValueView field={measure} value={sumOf(total)} />
              </td>
            )}
            <td className="number dim">{count(total.count, 'file')}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

/** `usual` are the fields of the category at hand, from which the first chart is made. */
export default function ChartView({
  browse,
  change,
  usual,
}: {
  browse: Browse;
  change: ChangeBrowse;
  usual: FieldDefinition[];
}): ReactNode {
  const all = [
    ...useWorkspace().schema.fields.flatMap(withParts),
    ...BUILT_INS.filter(({ key }) => key !== '$flagged'),
  ];
  const sum = browse.sum ?? usual.find(isNumeric)?.key ?? COUNT;
  const by =
    browse.by ??
    usual.find((field) => field.filterable && canGroupBy(field) && !isNumeric(field))?.key ??
    '$extension';
  const measure = all.find(({ key }) => key === sum);
  const group = all.find(({ key }) => key === by) ?? { key: by, name: by, type: 'string' };
  const body = { ...selectionOf(browse), field: measure?.key, groupBy: by };
  const totals = useQuery({
    queryKey: ['files', 'totals', body],
    queryFn: ({ signal }) => searches.aggregate({ body: { ...body, fresh: freshIds() }, signal }),
  });
  const charts = ({ items, truncated }: { items: Total[]; truncated: boolean }): ReactNode => {
    const measured = items.filter((total) => !measure || total.sum !== null);
    if (measured.length === 0)
      return (
        <Empty icon={<IconChartBar />} title="Nothing to chart">
          No file here has a value for this.
        </Empty>
      );
    return (
      <>
        {truncated && <Notice tone="info">Only the largest groups are shown.</Notice>}
        {[...Map.groupBy(measured, ({ currency }) => currency)].map(([currency, members]) => (
          <Section
            key={currency ?? ''}
            title={`${measure?.name ?? 'Files'}${currency ? ` in ${currency}` : ''} by ${group.name}`}
          >
            <Bars totals={members} measure={measure} group={group} />
          </Section>
        ))}
      </>
    );
  };
  return (
    <Stack className="results" gap="lg">
      <Group gap="xs">
        <Select
          label="Total of"
          searchable
          data={[{ value: COUNT, label: 'Number of files' }, ...choicesOf(all.filter(isNumeric))]}
          value={sum}
          onChange={(key) => change({ sum: key ?? sum })}
        />
        <Select
          label="Grouped by"
          searchable
          data={choicesOf(all.filter(canGroupBy))}
          value={by}
          onChange={(key) => change({ by: key ?? by })}
        />
      </Group>
      <Loaded query={totals}>{charts}</Loaded>
    </Stack>
  );
}
