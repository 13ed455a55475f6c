import {
  closestCenter,
  DndContext,
  type DragEndEvent,
  KeyboardSensor,
  PointerSensor,
  useSensor,
  useSensors,
} from '@dnd-kit/core';
import {
  arrayMove,
  SortableContext,
  sortableKeyboardCoordinates,
  useSortable,
  verticalListSortingStrategy,
} from '@dnd-kit/sortable';
import { CSS } from '@dnd-kit/utilities';
import { ActionIcon } from '@mantine/core';
import { IconGripVertical } from '@tabler/icons-react';
import type { ReactNode } from 'react';

interface SortableProps<T> {
  items: T[];
  nameOf(item: T, index: number): string;
  onReorder(items: T[]): void;
  /** Draws an item, with the handle that it is dragged by. */
  children(item: T, handle: ReactNode, index: number): ReactNode;
}

/** A list that is reordered by dragging, or with Space and the arrow keys on a handle. */
export function Sortable<T>({ items, nameOf, onReorder, children }: SortableProps<T>): ReactNode {
  const sensors = useSensors(
    useSensor(PointerSensor),
    useSensor(KeyboardSensor, { coordinateGetter: sortableKeyboardCoordinates }),
  );
  const drop = ({ active, over }: DragEndEvent): void => {
    if (over && over.id !== active.id)
      onReorder(arrayMove(items, Number(active.id) - 1, Number(over.id) - 1));
  };
  return (
    <DndContext sensors={sensors} collisionDetection={closestCenter} onDragEnd={drop}>
      <SortableContext items={items.map((_, index) => index + 1)} strategy={verticalListSortingStrategy}>
        {items.map((item, index) => (
          <Item key={index} position={index + 1} name={nameOf(item, index)}>
            {(handle) => children(item, handle, index)}
          </Item>
        ))}
      </SortableContext>
    </DndContext>
  );
}

interface ItemProps {
  position: number;
  name: string;
  children(handle: ReactNode): ReactNode;
}

function Item({ position, name, children }: ItemProps): ReactNode {
  const { attributes, listeners, setNodeRef, setActivatorNodeRef, transform, isDragging } = useSortable({
    id: position,
    transition: null,
  });
  const handle = (
    <ActionIcon
      ref={setActivatorNodeRef}
      size={24}
      aria-label={`Reorder ${name}`}
      style={{ cursor: 'grab', touchAction: 'none' }}
      {...attributes}
      {...listeners}
    >
      <IconGripVertical />
    </ActionIcon>
  );
  return (
    <div
      ref={setNodeRef}
      style={{ transform: CSS.Translate.toString(transform), zIndex: isDragging ? 1 : undefined }}
    >
      {children(handle)}
    </div>
  );
}
