import { Button } from '@mantine/core';
import { IconChecks } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { File } from '../../../shared/contract/files.ts';

/** Whether extraction has taken a value from the file's pages, or has a doubt about it. */
export function isReviewable({ origins, flags }: File): boolean {
  const isFromPage = Object.values(origins).some(({ box, extractor }) => box || extractor === 'e-invoice');
  return (
    isFromPage || flags.some(({ code }) => /^(suggested|possible_duplicate|extraction_empty)$/.test(code))
  );
}

export function ReviewLink({ file }: { file: File }): ReactNode {
  return (
    <Button
      component={Link}
      href={`/review?file=${file.id}`}
      variant="default"
      size="compact-sm"
      flex="none"
      leftSection={<IconChecks />}
    >
      Review
    </Button>
  );
}
