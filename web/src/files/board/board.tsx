import './board.css';
import {
  type Announcements,
  DndContext,
  type DragEndEvent,
  DragOverlay,
  MouseSensor,
  pointerWithin,
  TouchSensor,
  useDroppable,
  useSensor,
  useSensors,
} from '@dnd-kit/core';
import { Button, Portal } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import type { FieldDefinition, FieldOf } from '../../../../shared/contract/fields.ts';
import type { File } from '../../../../shared/contract/files.ts';
import { complain, refresh } from '../../api/queries.ts';
import { hasAccess, useWorkspace } from '../../api/workspace.ts';
import { without } from '../../model/fields.ts';
import { saveEdits } from '../../panel/edits.ts';
import { formatNumber } from '../../ui/format.ts';
import { Tag } from '../../ui/notice.tsx';
import { ValueView } from '../../values/value-view.tsx';
import { Card, CardInHand } from './card.tsx';
import { type Lane, OTHER, UNSET } from './lanes.ts';

/** Dragging is for a pointer. Each card has a menu that does the same. */
const SILENT: Announcements = {
  onDragStart: () => undefined,
  onDragOver: () => undefined,
  onDragEnd: () => undefined,
  onDragCancel: () => undefined,
};

type Moves = Record<string, { file: File; to: string }>;

/** The lanes with the cards where they were dropped, while that is being saved. */
function withMoves(lanes: Lane[], moves: Moves): Lane[] {
  return lanes.map((lane) => {
    const stays = lane.files.filter(({ id }) => (moves[id]?.to ?? lane.id) === lane.id);
    const arrives = Object.values(moves)
      .filter(({ file, to }) => to === lane.id && !stays.some(({ id }) => id === file.id))
      .map(({ file }) => file);
    const files = [...arrives, ...stays];
    return { ...lane, files, total: lane.total + files.length - lane.files.length };
  });
}

function LaneView({
  lane,
  field,
  children,
}: {
  lane: Lane;
  field: FieldDefinition;
  children: ReactNode;
}): ReactNode {
  const { setNodeRef, isOver } = useDroppable({ id: lane.id, disabled: lane.id === OTHER });
  return (
    <section ref={setNodeRef} className="lane" aria-label={lane.label} data-over={isOver || undefined}>
      <h2>
        {lane.value === undefined ? <Tag>{lane.label}</Tag> : <ValueView field={field} value={lane.value} />}
        <span className="dim">{formatNumber(lane.total)}</span>
      </h2>
      <div className="lane-cards">
        <ul>{children}</ul>
        {lane.showMore && (
          <Button variant="subtle" fullWidth onClick={lane.showMore}>
            Show more
          </Button>
        )}
      </div>
    </section>
  );
}

interface BoardProps {
  field: FieldOf<'select'>;
  lanes: Lane[];
  /** What a card shows. */
  fields: FieldDefinition[];
  shown: string | undefined;
  onOpen(file: File): void;
}

export default function Board({
  field,
  lanes: loaded,
  fields: chosen,
  shown,
  onOpen,
}: BoardProps): ReactNode {
  const { me } = useWorkspace();
  const [moves, setMoves] = useState<Moves>({});
  const [inHand, setInHand] = useState<File>();
  const sensors = useSensors(
    useSensor(MouseSensor, { activationConstraint: { distance: 5 } }),
    useSensor(TouchSensor, { activationConstraint: { delay: 250, tolerance: 8 } }),
  );
  const lanes = withMoves(loaded, moves);
  const fields = chosen.filter(({ key }) => key !== field.key);
  const targetsFrom = (from: Lane): Lane[] => lanes.filter(({ id }) => id !== from.id && id !== OTHER);

  const move = async (file: File, lane: Lane): Promise<void> => {
    const base = file.fields[field.key];
    if (base === lane.value || moves[file.id]) return;
    setMoves((all) => ({ ...all, [file.id]: { file, to: lane.id } }));
    await saveEdits(file, { [field.key]: { base, value: lane.value, appends: false } }).catch(complain);
    await refresh('files');
    setMoves((all) => without(all, file.id));
  };
  const drop = ({ over }: DragEndEvent): void => {
    const lane = lanes.find(({ id }) => id === over?.id);
    if (inHand && lane) void move(inHand, lane);
    setInHand(undefined);
  };

  // The lane without a value waits at the end while it is empty, where it takes nobody's place.
  const isIdle = ({ id, total }: Lane): boolean => (id === UNSET || id === OTHER) && total === 0;
  const drawn = [
    ...lanes.filter((lane) => !isIdle(lane)),
    ...lanes.filter((lane) => isIdle(lane) && lane.id === UNSET),
  ];
  return (
    <DndContext
      sensors={sensors}
      collisionDetection={pointerWithin}
      accessibility={{ announcements: SILENT }}
      onDragStart={({ active }) =>
        setInHand(lanes.flatMap(({ files }) => files).find(({ id }) => id === active.id))
      }
      onDragEnd={drop}
      onDragCancel={() => setInHand(undefined)}
    >
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: a scrolling region takes focus */}
      <section className="board" aria-label="Board" tabIndex={0}>
        {drawn.map((lane) => (
          <LaneView key={lane.id} lane={lane} field={field}>
            {lane.files.map((file) => (
              <Card
                key={file.id}
                file={file}
                fields={fields}
                isOpen={file.id === shown}
                targets={hasAccess(me, 'write', file) ? targetsFrom(lane) : []}
                onOpen={onOpen}
                onMove={move}
              />
            ))}
          </LaneView>
        ))}
      </section>
      <Portal>
        <DragOverlay dropAnimation={null}>
          {inHand && <CardInHand file={inHand} fields={fields} />}
        </DragOverlay>
      </Portal>
    </DndContext>
  );
}
