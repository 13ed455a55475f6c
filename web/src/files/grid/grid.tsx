// biome-ignore-all lint/a11y/useSemanticElements: a virtualized grid cannot be laid out as a table
import './grid.css';
import {
  type CSSProperties,
  type KeyboardEvent,
  lazy,
  type MouseEvent,
  type ReactNode,
  useEffect,
  useMemo,
  useRef,
  useState,
} from 'react';
import type { File } from '../../../../shared/contract/files.ts';
import { usePeople } from '../../api/people.ts';
import { type Browse, orderOf } from '../../browse/browse.ts';
import type { Listing } from '../../browse/listing.ts';
import { Boundary } from '../../ui/states.tsx';
import { useRowWindow } from '../row-window.ts';
import { useWidth } from '../use-width.ts';
import { fitColumns } from './fit.ts';
import { Header } from './header.tsx';
import type { Layout } from './layout.ts';
import { cellId, folderBelow, ROW_HEIGHT, Row } from './row.tsx';
import { type Chosen, selectByKey } from './selection.ts';

const CellEditor = lazy(() => import('./cell-editor.tsx'));

const SELECT_WIDTH = 36;
const ADD_WIDTH = 36;

/** In a search, a passage of about so many letters stands under each name. */
const PASSAGE_LENGTH = 70;
const LOAD_AHEAD = 50;
const PAGE_ROWS = 15;

interface GridProps {
  browse: Browse;
  listing: Listing;
  layout: Layout;
  chosen: Chosen;
  onOpen(file: File): void;
  onSort(sort: string): void;
  /** For those who may add a field. */
  onAddField: (() => void) | undefined;
}

interface Position {
  row: number;
  column: number;
}

const MOVES: Record<string, [rows: number, columns: number]> = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
  PageUp: [-PAGE_ROWS, 0],
  PageDown: [PAGE_ROWS, 0],
  Home: [Number.NEGATIVE_INFINITY, 0],
  End: [Number.POSITIVE_INFINITY, 0],
};

function within(value: number, length: number): number {
  return Math.max(0, Math.min(length - 1, value));
}

export function Grid({ browse, listing, layout, chosen, onOpen, onSort, onAddField }: GridProps): ReactNode {
  const { files = [], total, isFlat, loadMore } = listing;
  const scroller = useRef<HTMLDivElement>(null);
  const below = isFlat ? (browse.folder ?? '') : undefined;
  const people = usePeople();
  const room = useWidth(scroller) - SELECT_WIDTH - (onAddField ? ADD_WIDTH : 0);
  const columns = useMemo(() => {
    const titleOf = (file: File): string =>
      `${file.name} ${folderBelow(file, below)}`.padEnd(browse.q ? PASSAGE_LENGTH : 0, 'n');
    return fitColumns(layout.columns, room, { files, people, titleOf });
  }, [layout.columns, room, files, people, below, browse.q]);
  const [active, setActive] = useState<Position>({ row: 0, column: 0 });
  const [editing, setEditing] = useState<{ id: string; column: number }>();
  const [isShifted, setShifted] = useState(false);
  const rows = useRowWindow(scroller, { count: total, rowHeight: ROW_HEIGHT, top: ROW_HEIGHT, spare: 6 });
  const needsMore = Math.max(0, ...rows.slots) + LOAD_AHEAD > files.length;
  useEffect(() => {
    if (needsMore) loadMore();
  });

  const act = ({ row, column }: Position): void => {
    const file = files[row];
    if (!file) return;
    if (columns[column]?.field.key.startsWith('$')) onOpen(file);
    else setEditing({ id: file.id, column });
  };

  const click = (event: MouseEvent<HTMLElement>): void => {
    const cell = (event.target as HTMLElement).closest<HTMLElement>('[data-column]');
    if (!cell || (event.target as HTMLElement).closest('a')) return;
    const row = Number(cell.parentElement?.dataset.row);
    const column = Number(cell.dataset.column) || 0;
    const wasActive = active.row === row && active.column === column;
    scroller.current?.focus({ preventScroll: true });
    setActive({ row, column });
    if (cell.dataset.column === 'select' || event.shiftKey || event.ctrlKey || event.metaKey)
      chosen.toggle(row, event.shiftKey);
    else if (column === 0 || wasActive) act({ row, column });
  };

  const press = (event: KeyboardEvent): void => {
    if (event.target !== event.currentTarget) return;
    const move = MOVES[event.key];
    if (move) {
      const next = {
        row: within(active.row + move[0], total),
        column: within(active.column + move[1], columns.length),
      };
      setActive(next);
      rows.scrollTo(next.row);
      document
        .getElementById(cellId(next.row, next.column))
        ?.scrollIntoView({ block: 'nearest', inline: 'nearest' });
    } else if (event.key === 'Enter') act(active);
    else if (!selectByKey(event, chosen, active.row)) return;
    event.preventDefault();
  };

  const editedRow = editing ? files.findIndex(({ id }) => id === editing.id) : -1;
  const [editedFile, editedColumn] = [files[editedRow], editing && columns[editing.column]];
  const widths = [SELECT_WIDTH, ...columns.map(({ width }) => width), ...(onAddField ? [ADD_WIDTH] : [])];
  const widthOf = (count: number): number => widths.slice(0, count).reduce((sum, width) => sum + width, 0);
  const style = {
    '--columns': widths.map((width) => `${width}px`).join(' '),
    '--pinned': `${widthOf(2)}px`,
    height: rows.height,
    minWidth: widthOf(widths.length),
  };

  return (
    <div
      ref={scroller}
      role="grid"
      className="grid"
      tabIndex={0}
      aria-label="Files"
      aria-multiselectable
      aria-rowcount={total + 1}
      aria-activedescendant={
        rows.slots.includes(active.row)
          ? cellId(active.row, within(active.column, columns.length))
          : undefined
      }
      data-shifted={isShifted || undefined}
      onScroll={({ currentTarget }) => setShifted(currentTarget.scrollLeft > 0)}
      onClick={click}
      onKeyDown={press}
    >
      <div role="rowgroup" style={style as CSSProperties}>
        <Header
          layout={{ ...layout, columns }}
          onAddField={onAddField}
          chosen={chosen}
          sort={orderOf(browse).sort[0] ?? ''}
          onSort={onSort}
        />
        {rows.slots.map((index, slot) => {
          const file = files[index];
          return (
            <Row
              key={slot}
              index={index}
              file={file}
              columns={columns}
              below={below}
              isChosen={file !== undefined && chosen.has(file)}
              isOpen={file !== undefined && file.id === browse.file}
              activeColumn={active.row === index ? active.column : undefined}
            />
          );
        })}
        {editing && editedFile && editedColumn && (
          <Boundary fallback={null}>
            <CellEditor
              key={`${editing.id} ${editing.column}`}
              file={editedFile}
              field={editedColumn.field}
              place={{
                top: (editedRow + 1) * ROW_HEIGHT,
                left: widthOf(editing.column + 1),
                width: editedColumn.width,
              }}
              onClose={() => {
                setEditing((now) => (now === editing ? undefined : now));
                scroller.current?.focus({ preventScroll: true });
              }}
            />
          </Boundary>
        )}
      </div>
    </div>
  );
}
