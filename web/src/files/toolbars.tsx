import { Button, FileButton, SegmentedControl, VisuallyHidden } from '@mantine/core';
import { useDocumentTitle } from '@mantine/hooks';
import {
  IconChartBar,
  IconFilter,
  IconLayoutSidebarRight,
  IconList,
  IconTable,
  IconUpload,
} from '@tabler/icons-react';
import { Fragment, type ReactNode } from 'react';
import { Link } from 'wouter';
import { FolderMenu } from '../actions/menus.tsx';
import { type Place, useWorkspace } from '../api/workspace.ts';
import { addressOf, type Browse, type ChangeBrowse } from '../browse/browse.ts';
import { useShares } from '../browse/queries.ts';
import { useViews } from '../browse/views.ts';
import { BUILT_INS } from '../model/columns.ts';
import { SearchBox } from '../search/search-box.tsx';
import { Tag } from '../ui/notice.tsx';
import { IconButton } from '../ui/page.tsx';
import { startUploads } from '../uploads/queue.ts';
import { ColumnMenu } from './grid/column-menu.tsx';
import type { Layout } from './grid/layout.ts';

function UploadButton({ folder }: { folder: Place }): ReactNode {
  const upload = (files: File[]): void =>
    startUploads(
      folder,
      files.map((content) => ({ path: content.name, content })),
    );
  // Emptied on each click, so that choosing the same file again counts as a choice.
  const inputProps = {
    onClick: ({ currentTarget }: { currentTarget: HTMLInputElement }) =>
      Object.assign(currentTarget, { value: '' }),
  };
  return (
    <FileButton multiple inputProps={inputProps} onChange={upload}>
      {(button) => (
        <Button {...button} leftSection={<IconUpload />}>
          Upload
        </Button>
      )}
    </FileButton>
  );
}

interface BarProps {
  browse: Browse;
  layout: Layout;
}

export function PlaceBar({
  browse,
  layout,
  writable,
}: BarProps & { writable: Place | undefined }): ReactNode {
  const { share, folder = '', mode } = browse;
  const shareName = useShares().data?.find(({ key }) => key === share)?.name ?? share;
  const view = useViews().data?.find(({ key }) => key === browse.view);
  const parts = folder.split('/').slice(0, -1);
  const names = [shareName ?? 'All files', ...parts];
  const title = view?.name ?? names.at(-1);
  useDocumentTitle(`${title} · Fieldstone`);
  const addressAt = (depth: number): string =>
    addressOf({
      share,
      mode,
      folder: parts
        .slice(0, depth)
        .map((part) => `${part}/`)
        .join(''),
    });
  return (
    <div className="bar">
      <nav className="crumbs" aria-label="Folder">
        {(view ? names : names.slice(0, -1)).map((name, depth) => (
          <Fragment key={depth}>
            <Link className="clip" href={addressAt(depth)}>
              {name}
            </Link>
            <span className="dim">/</span>
          </Fragment>
        ))}
        <h1 className="clip">{title}</h1>
        <span className="roomy-only">{share && layout.category && <Tag>{layout.category.name}</Tag>}</span>
      </nav>
      {writable && <UploadButton folder={writable} />}
      <FolderMenu browse={browse} columns={layout.columns.slice(1).map(({ field }) => field.key)} />
    </div>
  );
}

const MODES = Object.entries({ Files: IconList, Table: IconTable, Chart: IconChartBar }).map(
  ([name, Icon]) => ({
    value: name.toLowerCase(),
    label: (
      <span className="mode" title={name}>
        <Icon />
        <span className="roomy-only" aria-hidden>
          {name}
        </span>
        <VisuallyHidden>{name}</VisuallyHidden>
      </span>
    ),
  }),
);

interface SearchBarProps extends BarProps {
  change: ChangeBrowse;
  filter: Toggle;
  facets: Toggle;
}

interface Toggle {
  isOn: boolean;
  set(isOn: boolean): void;
}

export function SearchBar({ browse, change, layout, filter, facets }: SearchBarProps): ReactNode {
  const { schema } = useWorkspace();
  const toggle = ({ isOn, set }: Toggle, isInUse: boolean) => ({
    'aria-pressed': isOn,
    'data-in-use': isInUse || undefined,
    className: 'toggle',
    onClick: () => set(!isOn),
  });
  return (
    <div className="bar">
      <SearchBox
        placeholder={browse.share ? 'Search here' : 'Search all'}
        text={browse.q ?? ''}
        onChange={(q) => change({ q }, { replace: true })}
      />
      <IconButton label="Filter" {...toggle(filter, browse.filter !== undefined)}>
        <IconFilter />
      </IconButton>
      <IconButton label="Facets" {...toggle(facets, browse.picks !== undefined)}>
        <IconLayoutSidebarRight />
      </IconButton>
      <ColumnMenu
        offered={[...schema.fields, ...BUILT_INS.slice(1)]}
        chosen={layout.columns.slice(1).map(({ field }) => field.key)}
        onChange={layout.choose}
      />
      <SegmentedControl
        aria-label="Show as"
        flex="none"
        data={MODES}
        value={browse.mode ?? 'files'}
        onChange={(mode) => change({ mode: mode === 'files' ? undefined : mode })}
      />
    </div>
  );
}
