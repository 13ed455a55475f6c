import '../runs/automations.css';
import { Group, Stack, Text } from '@mantine/core';
import { IconPencil } from '@tabler/icons-react';
import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import type { Comment } from '../../../shared/contract/comments.ts';
import type { File } from '../../../shared/contract/files.ts';
import { api, everyPage } from '../api/client.ts';
import { nameOf, usePeople } from '../api/people.ts';
import { useWorkspace } from '../api/workspace.ts';
import { formatInstant } from '../ui/format.ts';
import { DeleteButton } from '../ui/forms.tsx';
import { IconButton } from '../ui/page.tsx';
import { Loaded } from '../ui/states.tsx';
import { CommentBox } from './comment-box.tsx';

const LIVE_EVERY_MS = 10_000;

/** The text, with each mention as the user's name. */
function Words({ comment: { text, mentions } }: { comment: Comment }): ReactNode {
  const people = usePeople();
  return text.split(/((?<![\p{L}\p{N}_@/])@[\w.@-]*\w)/u).map((part, index) => {
    const key = index % 2 === 1 && mentions.find((other) => `@${other}`.toLowerCase() === part.toLowerCase());
    return key ? <b key={index}>@{nameOf(people, key)}</b> : part;
  });
}

function Entry({ file, comment }: { file: File; comment: Comment }): ReactNode {
  const { me } = useWorkspace();
  const people = usePeople();
  const [isEditing, setEditing] = useState(false);
  const { by, at, editedAt, byFormerUser } = comment;
  const params = { id: file.id, comment: comment.id };
  const isMine = by === me.key && !byFormerUser;
  return (
    <article className="moment">
      <Group gap={4} wrap="nowrap">
        <Text className="grow wrap">
          <b>{byFormerUser ? `${by} (deleted)` : nameOf(people, by)}</b>{' '}
          <span className="dim">
            {formatInstant(at)}
            {editedAt && ' · edited'}
          </span>
        </Text>
        {isMine && (
          <IconButton small label="Edit this comment" onClick={() => setEditing(true)}>
            <IconPencil />
          </IconButton>
        )}
        {(isMine || me.admin) && (
          <DeleteButton
            name="this comment"
            changes={['comments']}
            onDelete={() => api.comments.delete({ params })}
          >
            It cannot be brought back.
          </DeleteButton>
        )}
      </Group>
      {isEditing ? (
        <CommentBox
          label="Your comment"
          action="Save"
          initial={comment.text}
          onSave={(text) => api.comments.edit({ params, body: { text } })}
          onClose={() => setEditing(false)}
        />
      ) : (
        <Text className="wrap as-typed">
          <Words comment={comment} />
        </Text>
      )}
    </article>
  );
}

export function Comments({ file }: { file: File }): ReactNode {
  const params = { id: file.id };
  const thread = useQuery({
    queryKey: ['comments', file.id],
    queryFn: () => everyPage((query) => api.comments.list({ params, query })),
    refetchInterval: ({ state }) => (state.error ? false : LIVE_EVERY_MS),
  });
  return (
    <Stack gap="sm">
      <Loaded query={thread} empty={<Text c="dimmed">No comments yet.</Text>}>
        {(comments) => comments.map((comment) => <Entry key={comment.id} file={file} comment={comment} />)}
      </Loaded>
      <CommentBox
        label="New comment"
        action="Add comment"
        onSave={(text) => api.comments.add({ params, body: { text } })}
      />
    </Stack>
  );
}
