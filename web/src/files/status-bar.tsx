import { NativeSelect } from '@mantine/core';
import { useLocalStorage } from '@mantine/hooks';
import { IconPhoto } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import type { FieldDefinition } from '../../../shared/contract/fields.ts';
import { type Browse, type ChangeBrowse, orderOf } from '../browse/browse.ts';
import { BUILT_INS } from '../model/columns.ts';
import { including } from '../model/fields.ts';

const TILE_SIZES = { min: 90, max: 420, step: 10 };

export function useTileSize(): [number, (size: number) => void] {
  const [size, setSize] = useLocalStorage({
    key: 'fieldstone.tiles',
    defaultValue: 190,
    getInitialValueInEffect: false,
  });
  return [size, setSize];
}

export function TileSizeSlider({
  size,
  onChange,
}: {
  size: number;
  onChange(size: number): void;
}): ReactNode {
  return (
    <label className="tile-size">
      <IconPhoto />
      <input
        type="range"
        aria-label="Size of the tiles"
        {...TILE_SIZES}
        value={size}
        onChange={({ target }) => onChange(target.valueAsNumber)}
      />
    </label>
  );
}

export function StatusSelect({
  label,
  ...select
}: {
  label: string;
  data: { value: string; label: string }[];
  value: string;
  onChange(value: string): void;
}): ReactNode {
  return (
    <NativeSelect
      {...select}
      className="status-select"
      variant="unstyled"
      aria-label={label}
      onChange={({ target }) => select.onChange(target.value)}
    />
  );
}

const DIRECTIONS: Partial<Record<FieldDefinition['type'], [string, string]>> = {
  date: ['oldest first', 'newest first'],
  number: ['lowest first', 'highest first'],
  money: ['lowest first', 'highest first'],
  string: ['A to Z', 'Z to A'],
  select: ['first to last', 'last to first'],
};

/** Tiles and cards have no headings to sort by. */
export function SortSelect({
  browse,
  change,
  fields,
}: {
  browse: Browse;
  change: ChangeBrowse;
  fields: FieldDefinition[];
}): ReactNode {
  const builtIns = BUILT_INS.filter(({ key }) => ['$name', '$modifiedAt', '$size'].includes(key));
  const choices = [...new Set([...builtIns, ...fields])]
    .filter(({ multiple }) => !multiple)
    .flatMap(({ key, name, type }) =>
      (DIRECTIONS[type] ?? []).map((words, index) => ({
        value: index ? `-${key}` : key,
        label: `${name}, ${words}`,
      })),
    );
  const [sort = ''] = orderOf(browse).sort;
  if (browse.q) choices.unshift({ value: '$relevance', label: 'Best match' });
  return (
    <StatusSelect
      label="Sort by"
      data={including(choices, [sort])}
      value={sort}
      onChange={(next) => change({ sort: next === '$relevance' ? undefined : next })}
    />
  );
}

export function StatusBar({
  text,
  error,
  children,
}: {
  text: string;
  error: unknown;
  children?: ReactNode;
}): ReactNode {
  return (
    <div className="status-bar">
      <span className="clip grow" role="status">
        {text}
        {error instanceof Error && ` · Not up to date: ${error.message}`}
      </span>
      {children}
    </div>
  );
}
