import { Button } from '@mantine/core';
import type { ReactNode } from 'react';
import { Page, Section } from '../ui/page.tsx';
import { Checklist } from './checklist.tsx';
import { useHasFiles } from './has-files.ts';
import { useStartHidden } from './hidden.ts';
import { StarterCards } from './starter-cards.tsx';

export default function StartScreen(): ReactNode {
  const [isHidden, setHidden] = useStartHidden();
  const hasFiles = useHasFiles() ?? false;
  const toggle = (
    <Button variant="default" onClick={() => setHidden(!isHidden)}>
      {isHidden ? 'Show in the sidebar' : 'Hide from the sidebar'}
    </Button>
  );
  return (
    <Page title="Get started" actions={toggle}>
      <Section
        title="Starters"
        about="Each adds a folder with its fields, views and automations, and replaces nothing."
      >
        <StarterCards />
      </Section>
      <Section title="First steps">
        <Checklist hasFiles={hasFiles} />
      </Section>
    </Page>
  );
}
