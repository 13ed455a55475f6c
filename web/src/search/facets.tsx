import { Anchor, Text } from '@mantine/core';
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import type { FieldDefinition } from '../../../shared/contract/fields.ts';
import type { Bucket } from '../../../shared/contract/search.ts';
import { useWorkspace } from '../api/workspace.ts';
import { type Browse, type ChangeBrowse, type Pick, selectionOf } from '../browse/browse.ts';
import { freshIds } from '../browse/queries.ts';
import { searches } from '../browse/searches.ts';
import { columnFor } from '../model/columns.ts';
import { same, without } from '../model/fields.ts';
import { formatNumber } from '../ui/format.ts';
import { Loaded } from '../ui/states.tsx';
import { ValueView } from '../values/value-view.tsx';

const SHOWN = 6;
const BUILT_IN_FACETS = ['$extension', '$flagged'];
const MAX_FACETS = 50;

export function canGroupBy({ type }: FieldDefinition): boolean {
  return !['location', 'signature', 'record'].includes(type);
}

function pickOf({ value, from, to }: Bucket): Pick {
  return from === undefined || to === undefined ? value : [from, to];
}

function PickLabel({ field, pick }: { field: FieldDefinition; pick: Pick }): ReactNode {
  if (Array.isArray(pick)) return `${formatNumber(pick[0])} – ${formatNumber(pick[1])}`;
  return <ValueView field={field} value={pick} unset="Not set" />;
}

/** A facet with picks is counted without them, so that its other values can still be added. */
async function countFacets(
  browse: Browse,
  names: string[],
  signal: AbortSignal,
): Promise<Record<string, Bucket[]>> {
  const { picks = {} } = browse;
  const countWith = async (facets: string[], kept: Browse['picks']): Promise<Record<string, Bucket[]>> => {
    const body = { ...selectionOf({ ...browse, picks: kept }), facets, limit: 0, fresh: freshIds() };
    return (await searches.query({ body, signal })).facets;
  };
  const apart = names.filter((name) => name in picks).map((name) => countWith([name], without(picks, name)));
  return Object.assign({}, ...(await Promise.all([countWith(names, picks), ...apart])));
}

interface FacetProps {
  field: FieldDefinition;
  buckets: Bucket[];
  picked: Pick[];
  onChange(picked: Pick[]): void;
}

function Facet({ field, buckets, picked, onChange }: FacetProps): ReactNode {
  const [showsAll, setShowsAll] = useState(false);
  const isPicked = (pick: Pick): boolean => picked.some((other) => same(other, pick));
  const counted = (field.type === 'date' ? buckets.toSorted(newestFirst) : buckets).map((bucket) => ({
    pick: pickOf(bucket),
    count: bucket.count,
  }));
  const gone = picked
    .filter((pick) => !counted.some((line) => same(line.pick, pick)))
    .map((pick) => ({ pick, count: 0 }));
  const lines = [...counted, ...gone];
  const shown = lines.filter(({ pick }, index) => showsAll || index < SHOWN || isPicked(pick));
  return (
    <fieldset className="facet">
      <legend className="eyebrow">{field.name}</legend>
      {shown.map(({ pick, count }) => (
        <label key={JSON.stringify(pick)} className="nav-item">
          <input
            type="checkbox"
            checked={isPicked(pick)}
            onChange={({ target }) =>
              onChange(target.checked ? [...picked, pick] : picked.filter((other) => !same(other, pick)))
            }
          />
          <span className="clip grow">
            <PickLabel field={field} pick={pick} />
          </span>
          <span className="dim number">{formatNumber(count)}</span>
        </label>
      ))}
      {shown.length < lines.length && (
        <Anchor component="button" size="sm" ml={8} onClick={() => setShowsAll(true)}>
          {lines.length - shown.length} more
        </Anchor>
      )}
    </fieldset>
  );
}

function newestFirst(one: Bucket, other: Bucket): number {
  return String(other.value ?? '').localeCompare(String(one.value ?? ''));
}

export default function Facets({ browse, change }: { browse: Browse; change: ChangeBrowse }): ReactNode {
  const { schema, fields } = useWorkspace();
  const { picks = {} } = browse;
  const offered = schema.fields
    .filter((field) => field.filterable && canGroupBy(field))
    .map(({ key }) => key);
  const names = [...offered, ...BUILT_IN_FACETS].slice(0, MAX_FACETS);
  const counts = useQuery({
    queryKey: ['files', 'facets', selectionOf(browse), names],
    queryFn: ({ signal }) => countFacets(browse, names, signal),
    placeholderData: keepPreviousData,
  });
  const facets = (buckets: Record<string, Bucket[]>): ReactNode => {
    const useful = names.filter(
      (name) => name in picks || buckets[name]?.some(({ value }) => value !== null),
    );
    if (useful.length === 0)
      return (
        <Text c="dimmed" p="sm">
          There is nothing to narrow down.
        </Text>
      );
    return useful.map((name) => (
      <Facet
        key={name}
        field={columnFor(name, fields) as FieldDefinition}
        buckets={buckets[name] ?? []}
        picked={picks[name] ?? []}
        onChange={(picked) =>
          change({ picks: picked.length > 0 ? { ...picks, [name]: picked } : without(picks, name) })
        }
      />
    ));
  };
  return (
    <section className="facets" aria-label="Facets">
      <Loaded query={counts}>{facets}</Loaded>
    </section>
  );
}
