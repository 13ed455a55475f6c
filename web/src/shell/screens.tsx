import {
  IconActivity,
  IconApi,
  IconBolt,
  IconBucket,
  IconChecks,
  IconFileSearch,
  IconForms,
  IconHeartbeat,
  IconInbox,
  IconKey,
  IconLock,
  IconMail,
  IconProgress,
  IconRubberStamp,
  IconSettings,
  IconSparkles,
  IconTrash,
  IconUsers,
} from '@tabler/icons-react';
import { type ComponentType, lazy } from 'react';
import type { Workspace } from '../api/workspace.ts';

export interface Screen {
  /** A route pattern. Up to its first parameter, it is the address in the sidebar. */
  path: string;
  Component: ComponentType;
  allows?(me: Workspace['me']): boolean;
  /** Where the sidebar lists it. */
  link?: { section: Section; label: string; Icon: ComponentType };
}

export type Section = 'Work' | 'Build' | 'Manage';

const admins = (me: Workspace['me']): boolean => me.admin;
const managers = (me: Workspace['me']): boolean =>
  me.admin || me.grants.some(({ access }) => access === 'admin');

function listed(
  section: Section,
  label: string,
  Icon: ComponentType,
  path: string,
  load: () => Promise<{ default: ComponentType }>,
  allows?: Screen['allows'],
): Screen {
  return { path, Component: lazy(load), allows, link: { section, label, Icon } };
}

/** Every screen but the files, each loaded when it is first shown. The first path that fits wins. */
export const screens: Screen[] = [
  { path: '/notifications', Component: lazy(() => import('../activity/notifications-screen.tsx')) },
  { path: '/approvals/:id', Component: lazy(() => import('../activity/approval-screen.tsx')) },
  listed(
    'Work',
    'Approvals',
    IconRubberStamp,
    '/approvals',
    () => import('../activity/approvals-screen.tsx'),
  ),
  { path: '/start', Component: lazy(() => import('../start/start-screen.tsx')), allows: admins },
  listed('Work', 'My requests', IconInbox, '/requests', () => import('../activity/requests-screen.tsx')),
  listed(
    'Work',
    'Suggestions',
    IconSparkles,
    '/suggestions',
    () => import('../activity/suggestions-screen.tsx'),
  ),
  listed('Work', 'Review', IconChecks, '/review', () => import('../review/review-screen.tsx')),
  listed('Work', 'Jobs', IconProgress, '/jobs', () => import('../jobs/jobs-screen.tsx')),
  listed('Work', 'Trash', IconTrash, '/trash', () => import('../activity/trash-screen.tsx')),

  { path: '/schema/history', Component: lazy(() => import('../schema/history-screen.tsx')), allows: admins },
  listed(
    'Build',
    'Schema',
    IconForms,
    '/schema/:collection?/:key?',
    () => import('../schema/schema-screen.tsx'),
    admins,
  ),
  listed(
    'Build',
    'Templates',
    IconFileSearch,
    '/templates/:key?',
    () => import('../templates/templates-screen.tsx'),
    admins,
  ),
  listed(
    'Build',
    'Automations',
    IconBolt,
    '/automations',
    () => import('../automations/list-screen.tsx'),
    admins,
  ),
  {
    path: '/automations/:key',
    Component: lazy(() => import('../automations/editor-screen.tsx')),
    allows: admins,
  },
  listed('Build', 'Runs', IconActivity, '/runs', () => import('../automations/runs-screen.tsx'), admins),

  listed('Manage', 'People', IconUsers, '/people', () => import('../admin/people-screen.tsx'), admins),
  listed('Manage', 'Grants', IconLock, '/grants', () => import('../admin/grants-screen.tsx'), managers),
  listed('Manage', 'Storage', IconBucket, '/shares', () => import('../admin/shares-screen.tsx'), admins),
  listed('Manage', 'Inboxes', IconMail, '/inboxes', () => import('../admin/inboxes-screen.tsx'), admins),
  listed('Manage', 'Tokens', IconKey, '/tokens', () => import('../admin/tokens-screen.tsx')),
  listed(
    'Manage',
    'Settings',
    IconSettings,
    '/settings',
    () => import('../admin/settings-screen.tsx'),
    admins,
  ),
  listed('Manage', 'Health', IconHeartbeat, '/health', () => import('../admin/health-screen.tsx'), admins),
  listed('Manage', 'API reference', IconApi, '/reference', () => import('../admin/reference-screen.tsx')),
];
