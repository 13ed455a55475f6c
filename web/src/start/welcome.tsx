import { Text, Title } from '@mantine/core';
import type { ReactNode } from 'react';
import { Checklist } from './checklist.tsx';
import { StarterCards } from './starter-cards.tsx';

/** What an admin sees in a workspace that has neither files nor fields. */
export default function Welcome(): ReactNode {
  return (
    <div className="welcome">
      <div>
        <Title order={2} fz="1.5rem">
          What will you keep here?
        </Title>
        <Text c="dimmed" size="md" mt={4}>
          A starter sets up a folder with its fields, views and automations. You can change all of it later.
        </Text>
      </div>
      <StarterCards />
      <Title order={2} mt="sm">
        Or begin with your own
      </Title>
      <Checklist hasFiles={false} />
    </div>
  );
}
