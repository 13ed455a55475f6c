import { Button, Group, NativeSelect, Text } from '@mantine/core';
import { IconX } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import type { FieldRight, Permission } from '../../../shared/contract/fields.ts';
import { DataTable } from '../ui/data-table.tsx';
import { SubjectSelect } from '../ui/forms.tsx';
import { IconButton } from '../ui/page.tsx';
import { SHOWN_TO_ALL } from './editors-select.tsx';

const RIGHTS: Record<FieldRight, string> = {
  show: 'See',
  write: 'Fill when empty',
  edit: 'Change or clear',
  append: 'Add entries',
};

const VERDICTS = [
  { value: '', label: '–' },
  { value: 'allow', label: 'Allow' },
  { value: 'deny', label: 'Deny' },
];

function withVerdict(permission: Permission, right: FieldRight, verdict: string): Permission {
  const listFor = (name: 'allow' | 'deny'): FieldRight[] | undefined => {
    const rights = (permission[name] ?? []).filter((other) => other !== right);
    if (verdict === name) rights.push(right);
    return rights.length > 0 ? rights : undefined;
  };
  return { subject: permission.subject, allow: listFor('allow'), deny: listFor('deny') };
}

interface PermissionsEditorProps {
  permissions: Permission[] | undefined;
  multiple: boolean | undefined;
  onChange(permissions: Permission[]): void;
}

export function PermissionsEditor({
  permissions = SHOWN_TO_ALL,
  multiple,
  onChange,
}: PermissionsEditorProps): ReactNode {
  const replace = (old: Permission, next: Permission): void =>
    onChange(permissions.with(permissions.indexOf(old), next));
  const verdictOn = (right: FieldRight) => (permission: Permission) => (
    <NativeSelect
      aria-label={`${RIGHTS[right]}: ${permission.subject}`}
      miw={84}
      data={VERDICTS}
      value={(['deny', 'allow'] as const).find((verdict) => permission[verdict]?.includes(right)) ?? ''}
      onChange={({ target }) => replace(permission, withVerdict(permission, right, target.value))}
    />
  );
  const rights = (Object.keys(RIGHTS) as FieldRight[]).filter((right) => multiple || right !== 'append');
  const isAdminOnly = !permissions.some(({ allow }) => allow?.some((right) => right !== 'show'));
  return (
    <>
      <DataTable
        label="Permissions"
        rows={permissions}
        columns={{
          Who: (permission) => (
            <Group miw={140} grow>
              <SubjectSelect
                value={permission.subject}
                onChange={(subject) => replace(permission, { ...permission, subject })}
              />
            </Group>
          ),
          ...Object.fromEntries(rights.map((right) => [RIGHTS[right], verdictOn(right)])),
        }}
        actions={(permission) => (
          <IconButton
            small
            label={`Remove ${permission.subject}`}
            onClick={() => onChange(permissions.filter((other) => other !== permission))}
          >
            <IconX />
          </IconButton>
        )}
      />
      <Group gap="xs">
        <Button variant="default" onClick={() => onChange([...permissions, { subject: 'everyone' }])}>
          Add a permission
        </Button>
        {isAdminOnly && (
          <Text c="dimmed">As it stands, only admins and automations can fill this field.</Text>
        )}
      </Group>
    </>
  );
}
