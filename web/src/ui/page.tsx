import { ActionIcon, Group, Stack, Text, Title, Tooltip } from '@mantine/core';
import { useDocumentTitle } from '@mantine/hooks';
import type { ComponentProps, ReactNode } from 'react';

interface HeadedProps {
  title: string;
  about?: ReactNode;
  actions?: ReactNode;
  children: ReactNode;
}

function Heading({
  order,
  title,
  about,
  actions,
}: Omit<HeadedProps, 'children'> & { order: 1 | 2 }): ReactNode {
  return (
    <Group justify="space-between" align="flex-start" gap="xs">
      <div>
        <Title order={order}>{title}</Title>
        {about && <Text c="dimmed">{about}</Text>}
      </div>
      <Group gap="xs">{actions}</Group>
    </Group>
  );
}

interface PageProps extends HeadedProps {
  /** The heading and its buttons stay in sight above a long form. */
  pinned?: boolean;
}

export function Page({ children, pinned, ...heading }: PageProps): ReactNode {
  useDocumentTitle(`${heading.title} · Fieldstone`);
  return (
    <div className="page" data-pinned={pinned}>
      <Stack>
        <Heading order={1} {...heading} />
        {children}
      </Stack>
    </div>
  );
}

export function Section({ children, ...heading }: HeadedProps): ReactNode {
  return (
    <Stack component="section" aria-label={heading.title} gap="xs">
      <Heading order={2} {...heading} />
      {children}
    </Stack>
  );
}

type IconButtonProps = Omit<ComponentProps<'button'>, 'color' | 'style'> & { label: string; small?: boolean };

export function IconButton({ label, small, ...button }: IconButtonProps): ReactNode {
  return (
    <Tooltip label={label}>
      <ActionIcon aria-label={label} size={small ? 24 : 30} {...button} />
    </Tooltip>
  );
}

/** A long form shows a refusal at its top. */
export function scrollPageToTop(): void {
  document.querySelector('.page')?.scrollTo(0, 0);
}
