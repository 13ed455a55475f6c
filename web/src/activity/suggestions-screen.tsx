import { Button, Group, Stack } from '@mantine/core';
import { IconSparkles } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { api } from '../api/client.ts';
import { usePages } from '../api/queries.ts';
import { useWorkspace } from '../api/workspace.ts';
import { LinkTo } from '../browse/file-link.tsx';
import { ReviewLink } from '../panel/review-link.tsx';
import { SuggestionNotice } from '../panel/suggestions.tsx';
import { Page } from '../ui/page.tsx';
import { Empty, Loaded, More } from '../ui/states.tsx';

const empty = (
  <Empty icon={<IconSparkles />} title="Nothing to review">
    When extraction is unsure of a value, it waits here for someone to accept it.
  </Empty>
);

const reviewAll = (
  <Button component={Link} href="/review">
    Review beside the documents
  </Button>
);

export default function SuggestionsScreen(): ReactNode {
  const { fields } = useWorkspace();
  const suggested = usePages(['suggestions', 'all'], (query) => api.extraction.listSuggested({ query }));
  return (
    <Page title="Suggestions" about="A accepts the first suggestion, and X rejects it." actions={reviewAll}>
      <Loaded query={suggested} empty={empty}>
        {(items) =>
          items.map(({ file, suggestions }, fileIndex) => (
            <Stack key={file.id} className="card" gap={6}>
              <Group justify="space-between" gap={6} wrap="nowrap">
                <b className="wrap">
                  <LinkTo file={file} />
                </b>
                <ReviewLink file={file} />
              </Group>
              {suggestions.map((suggestion, index) => {
                const field = fields.get(suggestion.field);
                return (
                  field && (
                    <SuggestionNotice
                      key={field.key}
                      file={file}
                      field={field}
                      suggestion={suggestion}
                      isNext={fileIndex === 0 && index === 0}
                    />
                  )
                );
              })}
            </Stack>
          ))
        }
      </Loaded>
      <More query={suggested} />
    </Page>
  );
}
