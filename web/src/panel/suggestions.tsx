import { Button, Group, Kbd, Text } from '@mantine/core';
import { useHotkeys } from '@mantine/hooks';
import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useRef } from 'react';
import type { Suggestion } from '../../../shared/contract/extraction.ts';
import type { FieldDefinition } from '../../../shared/contract/fields.ts';
import type { File } from '../../../shared/contract/files.ts';
import { api } from '../api/client.ts';
import { useAction } from '../api/queries.ts';
import { showWritten } from '../browse/queries.ts';
import { isDialogOpen } from '../ui/dialogs.tsx';
import { Notice } from '../ui/notice.tsx';
import { ValueView } from '../values/value-view.tsx';
import { percent } from './origin.tsx';

export function useSuggestions({ id, kind, version }: File): Suggestion[] {
  const { data } = useQuery({
    queryKey: ['suggestions', id, version],
    queryFn: () => api.extraction.listSuggestions({ params: { id } }),
    enabled: kind === 'file',
    placeholderData: (last) => last,
  });
  return data?.items ?? [];
}

interface SuggestionProps {
  file: File;
  field: FieldDefinition;
  suggestion: Suggestion;
  /** The keys answer this one. */
  isNext: boolean;
}

export function SuggestionNotice({ file, field, suggestion, isNext }: SuggestionProps): ReactNode {
  const params = { id: file.id, field: field.key };
  const answer = useAction(
    async (verdict: 'accept' | 'reject') => showWritten(await api.extraction[verdict]({ params })),
    'suggestions',
  );
  const buttons = useRef<HTMLDivElement>(null);
  // A key answers only a suggestion that is in sight, and only once however long it is held.
  const onKey = (verdict: 'accept' | 'reject') => (event: KeyboardEvent) => {
    const isInSight = buttons.current?.checkVisibility() && !isDialogOpen();
    if (isNext && isInSight && !event.repeat && !answer.isPending) answer.mutate(verdict);
  };
  useHotkeys([
    ['a', onKey('accept')],
    ['x', onKey('reject')],
  ]);
  const button = (verdict: 'accept' | 'reject', label: string, key: string): ReactNode => (
    <Button
      variant="default"
      size="compact-xs"
      aria-keyshortcuts={isNext ? key : undefined}
      disabled={answer.isPending}
      rightSection={
        isNext && (
          <Kbd size="xs" aria-hidden>
            {key}
          </Kbd>
        )
      }
      onClick={() => answer.mutate(verdict)}
    >
      {label}
    </Button>
  );
  return (
    <Notice tone={isNext ? 'info' : 'quiet'}>
      <Group justify="space-between" gap={6}>
        <div>
          Suggested {field.name}:{' '}
          <b>
            <ValueView field={field} value={suggestion.value} />
          </b>
          <Text fz="0.75rem">
            {percent(suggestion.confidence)} sure
            {suggestion.text && `, from “${suggestion.text.slice(0, 120)}”`}
          </Text>
        </div>
        <Group ref={buttons} gap={4}>
          {button('accept', 'Accept', 'A')}
          {button('reject', 'Reject', 'X')}
        </Group>
      </Group>
    </Notice>
  );
}
