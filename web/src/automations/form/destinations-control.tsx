import { Box, Button, Group, Input, Stack, Text, TextInput, UnstyledButton } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { IconFolder, IconX } from '@tabler/icons-react';
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { createContext, type ReactNode, use, useState } from 'react';
import type { DestinationQuestion } from '../../../../shared/contract/automations.ts';
import { api } from '../../api/client.ts';
import { FolderTree } from '../../browse/folder-tree.tsx';
import { entriesOf } from '../../model/fields.ts';
import { IconButton } from '../../ui/page.tsx';
import type { ControlProps } from './control.ts';

const TYPING_PAUSE_MS = 300;

interface Surroundings extends Omit<DestinationQuestion, 'destination'> {
  share?: string;
  /** The type of the step. */
  step?: string;
}

/** What a destination is read against: the automation gives a part of it, and each step the rest. */
export const SurroundingsContext = createContext<Surroundings>({});

function Example({ destination: typed }: { destination: string }): ReactNode {
  const { share: _share, step, ...about } = use(SurroundingsContext);
  const [destination] = useDebouncedValue(typed, TYPING_PAUSE_MS);
  // These two name what is made, and no file goes there.
  const movesFile = step !== 'createFolder' && step !== 'requestFile';
  const { data } = useQuery({
    queryKey: ['destination example', destination, about],
    queryFn: () => api.automations.tryDestination({ body: { destination, ...about } }),
    enabled: movesFile && destination !== '',
    placeholderData: keepPreviousData,
  });
  if (!data || typed === '') return null;
  if (data.problem) return <Text c="var(--bad)">{data.problem}</Text>;
  if (data.to === null) return null;
  const losesExtension = !/\.[^/]+$/.test(data.to);
  return (
    <Text c={losesExtension ? 'var(--bad)' : 'dimmed'} size="xs" className="wrap">
      For example, {data.from} becomes {data.to}
      {losesExtension && '. That is a file of this name. For a folder, end it in "/".'}
    </Text>
  );
}

interface RowProps {
  label: string;
  value: string;
  onChange(destination: string): void;
  onRemove: (() => void) | undefined;
}

function Row({ label, value, onChange, onRemove }: RowProps): ReactNode {
  const { share } = use(SurroundingsContext);
  const [isPicking, setPicking] = useState(false);
  return (
    <Stack gap={4}>
      <Group gap={4} wrap="nowrap">
        <TextInput
          className="grow"
          aria-label={label}
          placeholder="archive/%Y/"
          maxLength={1024}
          value={value}
          onChange={({ target }) => onChange(target.value)}
        />
        <IconButton
          label={`Pick a folder for ${label.toLowerCase()}`}
          aria-expanded={isPicking}
          onClick={() => setPicking(!isPicking)}
        >
          <IconFolder />
        </IconButton>
        {onRemove && (
          <IconButton label={`Remove ${label.toLowerCase()}`} onClick={onRemove}>
            <IconX />
          </IconButton>
        )}
      </Group>
      {isPicking && (
        <Box className="card" p={6} h={200} style={{ overflow: 'auto' }} role="group" aria-label="Folders">
          <FolderTree
            current={{ share: share ?? 'files', path: value.replace(/^\//, '') }}
            item={(place, content) => (
              <UnstyledButton
                className="nav-item grow"
                // A step does not move files between shares.
                disabled={share !== undefined && place.share !== share}
                onClick={() => onChange(`/${place.path.replaceAll('%', '%%')}`)}
              >
                {content}
              </UnstyledButton>
            )}
          />
        </Box>
      )}
      <Example destination={value} />
    </Stack>
  );
}

export function Destinations({ label, description, value, onChange }: ControlProps): ReactNode {
  const { step } = use(SurroundingsContext);
  const given = entriesOf(value).map(String);
  const rows = given.length > 0 ? given : [''];
  const change = (next: string[]): void => onChange(next.length === 1 && next[0] === '' ? undefined : next);
  return (
    <Input.Wrapper className="wide" label={label} description={description} labelElement="div">
      <Stack gap={6} mt={2}>
        {rows.map((destination, index) => (
          <Row
            key={index}
            label={rows.length > 1 ? `Destination ${index + 1}` : 'Destination'}
            value={destination}
            onChange={(next) => change(rows.with(index, next))}
            onRemove={rows.length > 1 ? () => change(rows.toSpliced(index, 1)) : undefined}
          />
        ))}
        {step !== 'requestMove' && rows.at(-1) !== '' && (
          <Button variant="subtle" size="compact-xs" w="fit-content" onClick={() => change([...rows, ''])}>
            Add a destination
          </Button>
        )}
      </Stack>
    </Input.Wrapper>
  );
}
