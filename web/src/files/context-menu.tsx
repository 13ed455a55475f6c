import { Menu, Portal } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import type { File } from '../../../shared/contract/files.ts';
import { downloadAll, FileItems } from '../actions/menus.tsx';
import { count } from '../ui/format.ts';
import { ChosenItems, type ChosenProps } from './chosen-actions.tsx';
import type { Pointed } from './pointed.ts';

interface ContextMenuProps extends ChosenProps {
  at: Pointed;
  onOpen(file: File): void;
  onDetails(id: string): void;
  onClose(): void;
}

/** The menu of a right-click. On one of several selected files, it acts on them all. */
export default function ContextMenu({
  at,
  onOpen,
  onDetails,
  onClose,
  ...selection
}: ContextMenuProps): ReactNode {
  const { file, ...point } = at;
  const { chosen, listing } = selection;
  const [opener] = useState(document.activeElement);
  const close = (): void => {
    if (opener instanceof HTMLElement) opener.focus({ preventScroll: true });
    onClose();
  };
  return (
    <Portal>
      <Menu opened position="bottom-start" offset={2} width={220} returnFocus={false} onClose={close}>
        <Menu.Target>
          <button
            type="button"
            className="menu-anchor"
            tabIndex={-1}
            aria-label={`Actions for ${file.name}`}
            style={point}
          />
        </Menu.Target>
        <Menu.Dropdown>
          {chosen.has(file) && chosen.files.length > 1 ? (
            <>
              <Menu.Label>{count(chosen.isAll ? listing.total : chosen.files.length, 'item')}</Menu.Label>
              <ChosenItems {...selection} />
            </>
          ) : (
            <>
              <Menu.Item onClick={() => onOpen(file)}>Open</Menu.Item>
              <Menu.Item onClick={() => onDetails(file.id)}>Details</Menu.Item>
              <Menu.Item onClick={() => downloadAll(async () => [file])}>Download</Menu.Item>
              <Menu.Divider />
              <FileItems file={file} />
            </>
          )}
        </Menu.Dropdown>
      </Menu>
    </Portal>
  );
}
