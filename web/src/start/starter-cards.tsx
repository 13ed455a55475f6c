import './start.css';
import { Loader, UnstyledButton } from '@mantine/core';
import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { useLocation } from 'wouter';
import { refresh, tell } from '../api/queries.ts';
import { useWorkspace } from '../api/workspace.ts';
import { addressOf } from '../browse/browse.ts';
import { Refusal, Tag } from '../ui/notice.tsx';
import { addStarter, folderOf, STARTERS, type Starter, schemaOf } from './starters.ts';

const FIELDS_SHOWN = 4;

export function StarterCards(): ReactNode {
  const { me, fields } = useWorkspace();
  const [, navigate] = useLocation();
  const isAdded = (starter: Starter): boolean => schemaOf(starter).fields.every(({ key }) => fields.has(key));
  const open = useMutation({
    async mutationFn(starter: Starter) {
      const notices = isAdded(starter) ? [] : await addStarter(starter, me.key);
      if (notices.length > 0) tell(notices.join(' '));
      const { share, path } = folderOf(starter);
      navigate(addressOf({ share, folder: path }));
    },
    onSettled: () => refresh('workspace', 'files', 'views', 'people', 'automations', 'draft'),
  });
  return (
    <>
      <div className="starters">
        {STARTERS.map((starter) => (
          <UnstyledButton
            key={starter.key}
            className="card starter"
            disabled={open.isPending}
            onClick={() => open.mutate(starter)}
          >
            <span className="notice starter-icon" data-tone={starter.tone}>
              {open.isPending && open.variables === starter ? (
                <Loader size={20} color="currentColor" />
              ) : (
                <starter.Icon />
              )}
            </span>
            <span className="starter-name">
              {starter.name} {isAdded(starter) && <Tag tone="good">Added</Tag>}
            </span>
            <span className="dim">{starter.about}</span>
            <span className="starter-fields">
              {schemaOf(starter)
                .fields.slice(0, FIELDS_SHOWN)
                .map(({ key, name }) => (
                  <Tag key={key}>{name}</Tag>
                ))}
            </span>
          </UnstyledButton>
        ))}
      </div>
      <Refusal error={open.error} />
    </>
  );
}
