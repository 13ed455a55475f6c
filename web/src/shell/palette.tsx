// biome-ignore-all lint/a11y/useFocusableInteractive: the input holds the focus, and names the active option
// biome-ignore-all lint/a11y/useKeyWithClickEvents: the input takes the keys
import './commands.css';
import { Modal, TextInput } from '@mantine/core';
import { IconSearch } from '@tabler/icons-react';
import { type KeyboardEvent, type ReactNode, useState } from 'react';
import { closeDialog } from '../ui/dialogs.tsx';
import { type Command, useCommands } from './palette-commands.tsx';

const optionId = (index: number): string => `command-${index}`;

export default function Palette({ onKeys }: { onKeys(): void }): ReactNode {
  const [typed, setTyped] = useState('');
  const [chosen, setChosen] = useState<string>();
  const commands = useCommands(typed.trim(), onKeys);
  // By its id, so that files which arrive late do not shift the choice.
  const active = Math.max(
    0,
    commands.findIndex(({ id }) => id === chosen),
  );
  const run = (command: Command | undefined): void => {
    closeDialog();
    command?.run();
  };
  const press = (event: KeyboardEvent): void => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) {
      const next = (active + step + commands.length) % commands.length;
      setChosen(commands[next]?.id);
      document.getElementById(optionId(next))?.scrollIntoView({ block: 'nearest' });
    } else if (event.key === 'Enter' && !event.nativeEvent.isComposing) run(commands[active]);
    else return;
    event.preventDefault();
  };
  return (
    <Modal.Root opened size={600} padding={0} yOffset="12vh" lockScroll={false} onClose={closeDialog}>
      <Modal.Overlay backgroundOpacity={0.35} />
      <Modal.Content aria-label="Jump to" radius="lg">
        <div className="palette">
          <TextInput
            data-autofocus
            variant="unstyled"
            size="md"
            role="combobox"
            aria-label="Jump to"
            aria-expanded
            aria-controls="commands"
            aria-activedescendant={optionId(active)}
            placeholder="A file, a folder, a screen or a command"
            leftSection={<IconSearch />}
            value={typed}
            onChange={({ target }) => {
              setTyped(target.value);
              setChosen(undefined);
            }}
            onKeyDown={press}
          />
          <div id="commands" role="listbox" aria-label="Results">
            {commands.map((command, index) => (
              <div
                key={command.id}
                id={optionId(index)}
                role="option"
                className="nav-item"
                aria-selected={index === active}
                onMouseMove={() => setChosen(command.id)}
                onClick={() => run(command)}
              >
                {command.icon}
                <span className="clip">{command.label}</span>
                <span className="dim clip">{command.hint}</span>
              </div>
            ))}
          </div>
        </div>
      </Modal.Content>
    </Modal.Root>
  );
}
