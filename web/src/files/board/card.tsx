import { useDraggable } from '@dnd-kit/core';
import { ActionIcon, Menu, UnstyledButton } from '@mantine/core';
import { IconDots } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import type { FieldDefinition } from '../../../../shared/contract/fields.ts';
import type { File } from '../../../../shared/contract/files.ts';
import { Face } from '../../media/face.tsx';
import { isVisual } from '../../media/kinds.ts';
import { CardValues } from '../card-values.tsx';
import type { Lane } from './lanes.ts';

interface CardProps {
  file: File;
  fields: FieldDefinition[];
  isOpen: boolean;
  /** Where it can go. With none, it cannot be dragged. */
  targets: Lane[];
  onOpen(file: File): void;
  onMove(file: File, lane: Lane): void;
}

/** What follows the pointer. */
export function CardInHand({ file, fields }: Pick<CardProps, 'file' | 'fields'>): ReactNode {
  return (
    <div className="board-card" data-in-hand>
      {isVisual(file) && <Face file={file} />}
      <div className="name clip">{file.name}</div>
      <CardValues file={file} fields={fields} />
    </div>
  );
}

export function Card({ file, fields, isOpen, targets, onOpen, onMove }: CardProps): ReactNode {
  const { setNodeRef, listeners, isDragging } = useDraggable({ id: file.id, disabled: targets.length === 0 });
  return (
    <li
      ref={setNodeRef}
      className="board-card"
      data-file={file.id}
      data-open={isOpen || undefined}
      data-dragged={isDragging || undefined}
      {...listeners}
    >
      {isVisual(file) && <Face file={file} />}
      <div className="board-title">
        <UnstyledButton className="name clip grow" fz="sm" title={file.path} onClick={() => onOpen(file)}>
          {file.name}
        </UnstyledButton>
        {targets.length > 0 && (
          <Menu position="bottom-end">
            <Menu.Target>
              <ActionIcon size={24} aria-label={`Move ${file.name}`}>
                <IconDots />
              </ActionIcon>
            </Menu.Target>
            <Menu.Dropdown>
              <Menu.Label>Move to</Menu.Label>
              {targets.map((lane) => (
                <Menu.Item key={lane.id} onClick={() => onMove(file, lane)}>
                  {lane.label}
                </Menu.Item>
              ))}
            </Menu.Dropdown>
          </Menu>
        )}
      </div>
      <CardValues file={file} fields={fields} />
    </li>
  );
}
