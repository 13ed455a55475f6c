// biome-ignore-all lint/a11y/useSemanticElements: a virtualized grid cannot be laid out as a table
// biome-ignore-all lint/a11y/useFocusableInteractive: the grid holds the focus, and names its active cell
import { IconArrowDown, IconArrowUp, IconPlus } from '@tabler/icons-react';
import type { KeyboardEvent, PointerEvent, ReactNode } from 'react';
import { isNumeric } from '../../model/fields.ts';
import type { Column, Layout } from './layout.ts';
import type { Chosen } from './selection.ts';

const LEAST_WIDTH = 60;
const KEY_STEP = 20;

interface HeaderProps {
  layout: Layout;
  chosen: Chosen;
  sort: string;
  onSort(sort: string): void;
  onAddField: (() => void) | undefined;
}

function HeaderCell({
  column,
  layout,
  sort,
  onSort,
}: Omit<HeaderProps, 'chosen' | 'onAddField'> & { column: Column }): ReactNode {
  const { field, width } = column;
  const direction = sort === field.key ? 'ascending' : sort === `-${field.key}` ? 'descending' : undefined;
  const resize = (to: number): void => {
    // The columns before it keep their widths, so that its edge follows the pointer.
    const before = layout.columns.slice(0, layout.columns.indexOf(column));
    const kept = Object.fromEntries(before.map((other) => [other.field.key, other.width]));
    layout.resize({ ...kept, [field.key]: Math.max(LEAST_WIDTH, Math.round(to)) });
  };
  const drag = ({ currentTarget, pointerId, clientX }: PointerEvent<HTMLElement>): void => {
    const left = currentTarget.parentElement?.getBoundingClientRect().left ?? 0;
    if (currentTarget.hasPointerCapture(pointerId)) resize(clientX - left);
  };
  const resizeByKey = ({ key, shiftKey }: KeyboardEvent): void => {
    const step = { ArrowLeft: -KEY_STEP, ArrowRight: KEY_STEP }[key];
    if (shiftKey && step) resize(width + step);
  };
  return (
    <div
      role="columnheader"
      className="cell"
      aria-sort={direction}
      data-numeric={isNumeric(field) || undefined}
    >
      <button
        type="button"
        onClick={() => onSort(direction === 'ascending' ? `-${field.key}` : field.key)}
        onKeyDown={resizeByKey}
      >
        <span className="clip">{field.name}</span>
        {direction === 'ascending' && <IconArrowUp />}
        {direction === 'descending' && <IconArrowDown />}
      </button>
      <span
        className="resizer"
        onPointerDown={(event) => event.currentTarget.setPointerCapture(event.pointerId)}
        onPointerMove={drag}
      />
    </div>
  );
}

export function Header({ chosen, onAddField, ...props }: HeaderProps): ReactNode {
  return (
    <div role="row" aria-rowindex={1} className="row head">
      <div role="columnheader" className="cell">
        <input
          type="checkbox"
          aria-label="Select all"
          checked={chosen.isAll}
          onChange={chosen.isAll ? chosen.clear : chosen.chooseAll}
        />
      </div>
      {props.layout.columns.map((column) => (
        <HeaderCell key={column.field.key} column={column} {...props} />
      ))}
      {onAddField && (
        <div role="gridcell" className="cell">
          <button type="button" aria-label="Add a field" title="Add a field" onClick={onAddField}>
            <IconPlus />
          </button>
        </div>
      )}
    </div>
  );
}
