import { IconLayoutKanban } from '@tabler/icons-react';
import { lazy, type ReactNode } from 'react';
import type { FieldDefinition, FieldOf } from '../../../../shared/contract/fields.ts';
import type { File } from '../../../../shared/contract/files.ts';
import { useWorkspace } from '../../api/workspace.ts';
import type { Browse, ChangeBrowse } from '../../browse/browse.ts';
import { choicesOf } from '../../model/fields.ts';
import { count } from '../../ui/format.ts';
import { Empty, Loaded } from '../../ui/states.tsx';
import { SortSelect, StatusBar, StatusSelect } from '../status-bar.tsx';
import { canGroup, type Lanes } from './lanes.ts';

const Board = lazy(() => import('./board.tsx'));

interface BoardViewProps {
  browse: Browse;
  change: ChangeBrowse;
  field: FieldOf<'select'> | undefined;
  lanes: Lanes;
  shown: FieldDefinition[];
  usual: FieldDefinition[];
  onOpen(file: File): void;
}

export function BoardView({ browse, change, field, lanes, shown, usual, onOpen }: BoardViewProps): ReactNode {
  const { schema } = useWorkspace();
  if (!field) {
    return (
      <Empty icon={<IconLayoutKanban />} title="A board needs a select field">
        Each option of the field becomes a column, and dragging a card sets its value.
      </Empty>
    );
  }
  const groupings = choicesOf(schema.fields.filter(canGroup)).map((choice) => ({
    ...choice,
    label: `By ${choice.label}`,
  }));
  return (
    <Loaded query={lanes}>
      {(data) => (
        <>
          <Board field={field} lanes={data} fields={shown} shown={browse.file} onOpen={onOpen} />
          <StatusBar
            text={count(
              data.reduce((sum, { total }) => sum + total, 0),
              'file',
            )}
            error={lanes.error}
          >
            <StatusSelect
              label="Group by"
              data={groupings}
              value={field.key}
              onChange={(by) => change({ by })}
            />
            <SortSelect browse={browse} change={change} fields={usual} />
          </StatusBar>
        </>
      )}
    </Loaded>
  );
}
