import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { LearnedLayout } from '../../../shared/contract/review.ts';
import { api } from '../api/client.ts';
import { useList } from '../api/queries.ts';
import { useWorkspace } from '../api/workspace.ts';
import { LinkTo } from '../browse/file-link.tsx';
import { DataTable } from '../ui/data-table.tsx';
import { DeleteButton } from '../ui/forms.tsx';
import { Tag } from '../ui/notice.tsx';
import { Section } from '../ui/page.tsx';
import { Loaded } from '../ui/states.tsx';

const FILES_SHOWN = 3;

function nameOf({ seller, files }: LearnedLayout): string {
  return seller ?? `the layout of ${files[0]?.path.split('/').at(-1)}`;
}

export function Learned(): ReactNode {
  const { fields } = useWorkspace();
  const learned = useList(['learned'], (query) => api.review.listLearned({ query }));
  return (
    <Section title="Learned from corrections" about="Where people have taken values from, for each layout.">
      <Loaded query={learned} empty={<Text c="dimmed">Nothing has been learned yet.</Text>}>
        {(rows) => (
          <DataTable
            label="Learned layouts"
            rows={rows}
            columns={{
              Seller: ({ seller, sellerIds }) => (
                <>
                  {seller}
                  <Text c="dimmed">{sellerIds.join(', ')}</Text>
                </>
              ),
              Fields: (layout) =>
                layout.fields.map(({ field, where, isSure }) => (
                  <div key={field}>
                    <b>{fields.get(field)?.name ?? field}</b>: {where}{' '}
                    {isSure && <Tag tone="good">Fills itself</Tag>}
                  </div>
                )),
              'Taught by': ({ files }) =>
                files.slice(0, FILES_SHOWN).map((file) => (
                  <div key={file.id}>
                    <LinkTo file={file} />
                  </div>
                )),
            }}
            actions={(layout) => (
              <DeleteButton
                name={nameOf(layout)}
                verb="Forget"
                changes={['learned']}
                onDelete={() => api.review.forget({ params: { id: layout.id } })}
              >
                Values that were read with it stay. New corrections teach it again.
              </DeleteButton>
            )}
          />
        )}
      </Loaded>
    </Section>
  );
}
