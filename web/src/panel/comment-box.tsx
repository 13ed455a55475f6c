import { Button, Group, Stack, Textarea } from '@mantine/core';
import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useRef, useState } from 'react';
import { flushSync } from 'react-dom';
import { usePeople } from '../api/people.ts';
import { refresh } from '../api/queries.ts';
import { Refusal } from '../ui/notice.tsx';

const MOST_OFFERED = 5;
const MENTION_BEGUN = /(?<![\p{L}\p{N}_@/])@([\p{L}\p{N}_.@-]*)$/u;

/** The users whose key or name fits what has been typed after an @. */
function useOffered(begun: string | undefined): { key: string; name: string }[] {
  const people = usePeople();
  if (begun === undefined) return [];
  return [...people]
    .filter(([subject]) => subject.startsWith('user:'))
    .map(([subject, name]) => ({ key: subject.slice('user:'.length), name }))
    .filter(({ key, name }) => `${key} ${name}`.toLowerCase().includes(begun.toLowerCase()))
    .slice(0, MOST_OFFERED);
}

interface CommentBoxProps {
  label: string;
  action: string;
  initial?: string;
  onSave(text: string): Promise<unknown>;
  /** Called after saving too. */
  onClose?(): void;
}

export function CommentBox({ label, action, initial = '', onSave, onClose }: CommentBoxProps): ReactNode {
  const box = useRef<HTMLTextAreaElement>(null);
  const [text, setText] = useState(initial);
  const [caret, setCaret] = useState(0);
  const begun = MENTION_BEGUN.exec(text.slice(0, caret))?.[1];
  const offered = useOffered(begun);
  const save = useMutation({
    async mutationFn(sent: string) {
      await onSave(sent);
      await refresh('comments');
      setText((now) => (now === sent ? '' : now));
      onClose?.();
    },
  });
  const maySave = text.trim() !== '' && !save.isPending;
  const mention = (key: string): void => {
    const before = `${text.slice(0, caret - (begun?.length ?? 0))}${key} `;
    flushSync(() => setText(`${before}${text.slice(caret)}`));
    setCaret(before.length);
    box.current?.focus();
    box.current?.setSelectionRange(before.length, before.length);
  };
  return (
    <Stack gap={6}>
      <Textarea
        ref={box}
        aria-label={label}
        placeholder="Type @ to mention someone who may read this file"
        autosize
        minRows={2}
        value={text}
        onChange={({ target }) => {
          setText(target.value);
          setCaret(target.selectionStart);
        }}
        onSelect={({ currentTarget }) => setCaret(currentTarget.selectionStart)}
        onKeyDown={({ key, ctrlKey, metaKey }) =>
          key === 'Enter' && (ctrlKey || metaKey) && maySave && save.mutate(text)
        }
      />
      {offered.length > 0 && (
        <Group gap={4} role="group" aria-label="Mention">
          {offered.map(({ key, name }) => (
            <Button key={key} variant="default" size="compact-sm" onClick={() => mention(key)}>
              {name}
            </Button>
          ))}
        </Group>
      )}
      <Refusal error={save.error} />
      <Group gap="xs" justify="flex-end">
        {onClose && (
          <Button variant="default" onClick={onClose}>
            Cancel
          </Button>
        )}
        <Button
          variant="default"
          disabled={!maySave}
          loading={save.isPending}
          onClick={() => save.mutate(text)}
        >
          {action}
        </Button>
      </Group>
    </Stack>
  );
}
