import { Button, SegmentedControl, VisuallyHidden } from '@mantine/core';
import { useDocumentTitle } from '@mantine/hooks';
import {
  IconChartBar,
  IconFilter,
  IconLayoutGrid,
  IconLayoutKanban,
  IconLayoutSidebarRight,
  IconList,
  IconTable,
} from '@tabler/icons-react';
import { Fragment, type ReactNode } from 'react';
import { Link } from 'wouter';
import type { View } from '../../../shared/contract/views.ts';
import { ask, FolderMenu } from '../actions/menus.tsx';
import { type Place, useWorkspace } from '../api/workspace.ts';
import { addressOf, type Browse, type ChangeBrowse, isRecent } from '../browse/browse.ts';
import { useShares } from '../browse/queries.ts';
import { browseOf, differsFrom, useViews } from '../browse/views.ts';
import { BUILT_INS } from '../model/columns.ts';
import { SearchBox } from '../search/search-box.tsx';
import { Tag } from '../ui/notice.tsx';
import { IconButton } from '../ui/page.tsx';
import { UploadButton } from '../uploads/upload-button.tsx';
import { ColumnMenu } from './grid/column-menu.tsx';
import type { Layout } from './grid/layout.ts';
import { keptAcrossFolders, type Mode } from './modes.ts';

interface BarProps {
  browse: Browse;
  layout: Layout;
  mode: Mode;
}

/** Says that the screen is no longer the saved view, and offers both ways back. */
function ViewChanged({ view, shown }: { view: View; shown: Browse }): ReactNode {
  const { me } = useWorkspace();
  const mayReplace = me.admin || view.owner === me.key;
  const save = (): void =>
    ask(({ ViewDialog }) => <ViewDialog browse={shown} view={mayReplace ? view : undefined} />);
  return (
    <span className="view-changed">
      <Tag tone="warn">Changed</Tag>
      <Button variant="subtle" size="compact-xs" onClick={save}>
        {mayReplace ? 'Save' : 'Save a copy'}
      </Button>
      <Button component={Link} href={addressOf(browseOf(view))} variant="subtle" size="compact-xs">
        Reset
      </Button>
    </span>
  );
}

interface PlaceBarProps extends BarProps {
  /** The key of the field that a board would be grouped by. */
  grouping: string | undefined;
  writable: Place | undefined;
  onAddField: (() => void) | undefined;
}

export function PlaceBar({ browse, layout, mode, grouping, writable, onAddField }: PlaceBarProps): ReactNode {
  const { share, folder = '' } = browse;
  const shareName = useShares().data?.find(({ key }) => key === share)?.name ?? share;
  const view = useViews().data?.find(({ key }) => key === browse.view);
  const parts = folder.split('/').slice(0, -1);
  const names = [shareName ?? (isRecent(browse) ? 'Recent' : 'All files'), ...parts];
  const subset = view?.name ?? (browse.ids && 'Just uploaded');
  const title = subset ?? names.at(-1);
  const by = mode === 'board' ? grouping : browse.by;
  const shown = { ...browse, mode, by, columns: layout.fields.map(({ key }) => key) };
  useDocumentTitle(`${title} · Fieldstone`);
  const addressAt = (depth: number): string =>
    addressOf({
      share,
      mode: keptAcrossFolders(browse.mode),
      folder: parts
        .slice(0, depth)
        .map((part) => `${part}/`)
        .join(''),
    });
  return (
    <div className="bar">
      <nav className="crumbs" aria-label="Folder">
        {(subset ? names : names.slice(0, -1)).map((name, depth) => (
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
      {view && differsFrom(view, browse) && <ViewChanged view={view} shown={shown} />}
      {writable && <UploadButton folder={writable} />}
      <FolderMenu browse={shown} onAddField={onAddField} />
    </div>
  );
}

const MODES = Object.entries({
  List: IconList,
  Gallery: IconLayoutGrid,
  Board: IconLayoutKanban,
  Table: IconTable,
  Chart: IconChartBar,
}).map(([name, Icon]) => ({
  value: name.toLowerCase(),
  label: (
    <span className="mode" title={name}>
      <Icon />
      <span className="mode-name" aria-hidden>
        {name}
      </span>
      <VisuallyHidden>{name}</VisuallyHidden>
    </span>
  ),
}));

interface SearchBarProps extends BarProps {
  change: ChangeBrowse;
  onMode(mode: Mode): void;
  filter: Toggle;
  facets: Toggle;
}

interface Toggle {
  isOn: boolean;
  set(isOn: boolean): void;
}

export function SearchBar({
  browse,
  change,
  layout,
  mode,
  onMode,
  filter,
  facets,
}: SearchBarProps): ReactNode {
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
        label={mode === 'gallery' || mode === 'board' ? 'Fields shown' : 'Columns'}
        offered={[...schema.fields, ...BUILT_INS.slice(1)]}
        chosen={layout.fields.map(({ key }) => key)}
        onChange={layout.choose}
      />
      <SegmentedControl
        aria-label="Show as"
        className="modes"
        flex="none"
        data={MODES}
        value={mode}
        onChange={(next) => onMode(next as Mode)}
      />
    </div>
  );
}
