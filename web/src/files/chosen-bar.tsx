import { Button, Menu, Text } from '@mantine/core';
import { IconBolt, IconChevronDown, IconX } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { ActionItems } from '../actions/menus.tsx';
import { useActions } from '../actions/queries.ts';
import { formatNumber } from '../ui/format.ts';
import { IconButton } from '../ui/page.tsx';
import { ChosenItems, type ChosenProps, useChosenActions } from './chosen-actions.tsx';

export default function ChosenBar(props: ChosenProps): ReactNode {
  const { files, isAll, clear } = props.chosen;
  const hasAutomations = useActions(files).length > 0;
  const { actions, load } = useChosenActions(props);
  return (
    <div className="bar chosen" role="toolbar" aria-label="Selection">
      <IconButton label="Clear the selection" onClick={clear}>
        <IconX />
      </IconButton>
      <Text fw={600} mr="xs" role="status">
        {formatNumber(isAll ? props.listing.total : files.length)} selected
      </Text>
      {actions.map(({ label, run }, index) => (
        <Button key={label} variant="default" className={index > 0 ? 'roomy-only' : undefined} onClick={run}>
          {label}
        </Button>
      ))}
      {hasAutomations && (
        <Menu>
          <Menu.Target>
            <Button variant="default" className="roomy-only" leftSection={<IconBolt />}>
              Run
            </Button>
          </Menu.Target>
          <Menu.Dropdown>
            <ActionItems files={files} load={load} />
          </Menu.Dropdown>
        </Menu>
      )}
      <Menu position="bottom-end" width={200}>
        <Menu.Target>
          <Button variant="default" className="tight-only" rightSection={<IconChevronDown />}>
            More
          </Button>
        </Menu.Target>
        <Menu.Dropdown>
          <ChosenItems {...props} />
        </Menu.Dropdown>
      </Menu>
    </div>
  );
}
