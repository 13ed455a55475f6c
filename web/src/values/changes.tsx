import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { HistoryEntry } from '../../../shared/contract/files.ts';
import { useWorkspace } from '../api/workspace.ts';
import { columnFor } from '../model/columns.ts';
import { ValueView } from './value-view.tsx';

/** Each value that changes, from what and to what. */
export function Changes({ changes }: Pick<HistoryEntry, 'changes'>): ReactNode {
  const { fields } = useWorkspace();
  return Object.entries(changes).map(([key, { from = null, to }]) => {
    const field = columnFor(key, fields) ?? { key, name: key, type: 'string' };
    return (
      <Text key={key} component="div" className="wrap">
        <span className="dim">{field.name}:</span>{' '}
        {from !== null && (
          <>
            <del>
              <ValueView field={field} value={from} />
            </del>
            {' → '}
          </>
        )}
        <ValueView field={field} value={to} unset="cleared" />
      </Text>
    );
  });
}
