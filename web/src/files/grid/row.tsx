// biome-ignore-all lint/a11y/useSemanticElements: a virtualized grid cannot be laid out as a table
// biome-ignore-all lint/a11y/useFocusableInteractive: the grid holds the focus, and names its active cell
import { IconFlagFilled } from '@tabler/icons-react';
import { memo, type ReactNode } from 'react';
import type { FieldDefinition } from '../../../../shared/contract/fields.ts';
import type { File } from '../../../../shared/contract/files.ts';
import { parentOf } from '../../browse/browse.ts';
import { FoundName, FoundPassage } from '../../browse/found.tsx';
import { SmallFace } from '../../media/face.tsx';
import { valueIn } from '../../model/columns.ts';
import { isNumeric } from '../../model/fields.ts';
import { count } from '../../ui/format.ts';
import { ValueView } from '../../values/value-view.tsx';
import { MaybeVoid, voidEntriesOf } from '../../values/void.tsx';
import type { Column } from './layout.ts';

export const ROW_HEIGHT = 34;

export function cellId(row: number, column: number): string {
  return `cell-${row}-${column}`;
}

export function folderBelow({ path }: File, below: string | undefined): string {
  return below === undefined ? '' : parentOf(path).slice(below.length);
}

function Name({ file, below }: { file: File; below: string | undefined }): ReactNode {
  return (
    <>
      <SmallFace file={file} />
      <span className="clip" title={file.path}>
        <span className="name">
          <FoundName file={file} />
        </span>
        {below !== undefined && <span className="dim"> {folderBelow(file, below)}</span>}
        <FoundPassage file={file} />
      </span>
      {file.flags.length > 0 && (
        <IconFlagFilled className="flag" role="img" aria-label={count(file.flags.length, 'flag')} />
      )}
    </>
  );
}

function Value({ file, field }: { file: File; field: FieldDefinition }): ReactNode {
  const isMissing = file.flags.some((flag) => flag.field === field.key && flag.code === 'required_missing');
  if (isMissing) return <span className="missing">Required</span>;
  return (
    <span className="clip">
      <MaybeVoid isVoid={voidEntriesOf(file, field).length > 0}>
        <ValueView field={field} value={valueIn(file, field.key)} brief />
      </MaybeVoid>
    </span>
  );
}

interface RowProps {
  index: number;
  /** Nothing while its page is loading. */
  file: File | undefined;
  columns: Column[];
  /** Names are followed by their folder, from this one down. */
  below: string | undefined;
  isChosen: boolean;
  isOpen: boolean;
  activeColumn: number | undefined;
}

/** A row has no handlers of its own, so scrolling draws only the rows that come into view. */
export const Row = memo(function Row(props: RowProps): ReactNode {
  const { index, file, columns, below, isChosen, isOpen, activeColumn } = props;
  return (
    <div
      role="row"
      className="row"
      aria-rowindex={index + 2}
      aria-selected={isChosen}
      data-row={index}
      data-file={file?.id}
      data-open={isOpen || undefined}
      style={{ top: (index + 1) * ROW_HEIGHT }}
    >
      <div role="gridcell" className="cell" data-column="select">
        {file && (
          <input
            type="checkbox"
            tabIndex={-1}
            aria-label={`Select ${file.name}`}
            checked={isChosen}
            readOnly
          />
        )}
      </div>
      {columns.map(({ field }, column) => (
        <div
          key={field.key}
          id={cellId(index, column)}
          role="gridcell"
          className="cell"
          data-column={column}
          data-active={column === activeColumn || undefined}
          data-numeric={isNumeric(field) || undefined}
        >
          {file && (column === 0 ? <Name file={file} below={below} /> : <Value file={file} field={field} />)}
          {!file && column === 0 && <span className="dim">Loading…</span>}
        </div>
      ))}
    </div>
  );
});
