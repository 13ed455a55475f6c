import './data-table.css';
import { Group, VisuallyHidden } from '@mantine/core';
import type { ReactNode } from 'react';

interface DataTableProps<Row> {
  label: string;
  rows: Row[];
  /** Each heading, with what a row shows under it. */
  columns: Record<string, (row: Row) => ReactNode>;
  actions?(row: Row): ReactNode;
}

interface TableFrameProps {
  label: string;
  /** On a phone, each row becomes a small list. */
  stacks?: boolean;
  children: ReactNode;
}

/** The frame scrolls sideways on a phone, so the keyboard must be able to reach it. */
export function TableFrame({ label, stacks, children }: TableFrameProps): ReactNode {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a scrolling region takes focus
    <div className="data-table" data-stacks={stacks} tabIndex={0}>
      <table aria-label={label}>{children}</table>
    </div>
  );
}

export function DataTable<Row>({ label, rows, columns, actions }: DataTableProps<Row>): ReactNode {
  return (
    <TableFrame label={label} stacks>
      <thead>
        <tr>
          {Object.keys(columns).map((heading) => (
            <th key={heading}>{heading}</th>
          ))}
          {actions && (
            <th>
              <VisuallyHidden>Actions</VisuallyHidden>
            </th>
          )}
        </tr>
      </thead>
      <tbody>
        {rows.map((row, index) => (
          <tr key={index}>
            {Object.entries(columns).map(([heading, cell]) => (
              <td key={heading} data-heading={heading}>
                {cell(row)}
              </td>
            ))}
            {actions && (
              <td>
                <Group gap={4} justify="flex-end" wrap="nowrap">
                  {actions(row)}
                </Group>
              </td>
            )}
          </tr>
        ))}
      </tbody>
    </TableFrame>
  );
}
