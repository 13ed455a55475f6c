import { Button, Stack } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Automation } from '../../../shared/contract/automations.ts';
import { api } from '../api/client.ts';
import { Warnings } from '../ui/warnings.tsx';

const REMEDIES: Record<string, { label: string; href: string }> = {
  host_not_allowed: { label: 'Allow the host in Settings', href: '/settings' },
  assignee_cannot_read: { label: 'Open Grants', href: '/grants' },
};

/** The same automation on the event that comes once a file has been read. */
function onIndexed(automation: Automation): Automation {
  const { trigger } = automation;
  if (trigger.type !== 'event') return automation;
  const others = trigger.events.filter((name) => name !== 'file.uploaded' && name !== 'file.crawled');
  // That event changes no field, so a trigger with `fields` would never hear it.
  return { ...automation, trigger: { ...trigger, events: ['file.indexed', ...others], fields: undefined } };
}

interface SavedWarningsProps {
  /** The automation as it is in the form. */
  value: Automation;
  onSave(automation: Automation): void;
}

/** The warnings about what is saved, with a way to mend those that have one. */
export function SavedWarnings({ value, onSave }: SavedWarningsProps): ReactNode {
  const { data: { warnings = [] } = {} } = useQuery({
    queryKey: ['automations', 'warnings', value.key],
    queryFn: () => api.automations.warnings({ params: { key: value.key } }),
    staleTime: 0,
  });
  if (warnings.length === 0) return null;
  const codes = [...new Set(warnings.map(({ code }) => code))];
  return (
    <Stack gap="xs">
      <Warnings warnings={warnings} />
      {codes.includes('extracted_later') && (
        <Button variant="default" w="fit-content" onClick={() => onSave(onIndexed(value))}>
          Use file.indexed
        </Button>
      )}
      {codes.includes('new_assignee') && (
        <Button variant="default" w="fit-content" onClick={() => onSave(value)}>
          Save again
        </Button>
      )}
      {codes
        .flatMap((code) => REMEDIES[code] ?? [])
        .map(({ label, href }) => (
          <Button key={href} variant="default" w="fit-content" component={Link} href={href}>
            {label}
          </Button>
        ))}
    </Stack>
  );
}
