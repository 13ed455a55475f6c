import { Button, CopyButton, Group } from '@mantine/core';
import type { ReactNode } from 'react';

export function CopyText({ text }: { text: string }): ReactNode {
  return (
    <Group gap="xs" wrap="nowrap">
      <code className="code grow">{text}</code>
      <CopyButton value={text}>
        {({ copied, copy }) => (
          <Button variant="default" onClick={copy}>
            {copied ? 'Copied' : 'Copy'}
          </Button>
        )}
      </CopyButton>
    </Group>
  );
}
