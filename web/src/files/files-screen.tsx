import './files.css';
import { Button } from '@mantine/core';
import { useLocalStorage, useMediaQuery } from '@mantine/hooks';
import { IconFolderOpen, IconSearchOff } from '@tabler/icons-react';
import { lazy, type ReactNode, useState } from 'react';
import type { File } from '../../../shared/contract/files.ts';
import { hasAccess, type Place, useWorkspace } from '../api/workspace.ts';
import { type Browse, type ChangeBrowse, useBrowse } from '../browse/browse.ts';
import { Correction, Highlights } from '../browse/found.tsx';
import { useListing } from '../browse/listing.ts';
import { useViews } from '../browse/views.ts';
import Facets from '../search/facets.tsx';
import { count } from '../ui/format.ts';
import { Notice } from '../ui/notice.tsx';
import { Boundary, Empty, Loaded } from '../ui/states.tsx';
import { useDrop } from '../uploads/drop.ts';
import { Grid } from './grid/grid.tsx';
import { fieldKeysOf, useLayout } from './grid/layout.ts';
import { useChosen } from './grid/selection.ts';
import { PlaceBar, SearchBar } from './toolbars.tsx';

const Panel = lazy(() => import('../panel/panel.tsx'));
const ChosenBar = lazy(() => import('./chosen-bar.tsx'));
const FilterBuilder = lazy(() => import('../filters/filter-builder.tsx'));
const TableView = lazy(() => import('../search/table-view.tsx'));
const ChartView = lazy(() => import('../search/chart-view.tsx'));

function NoFiles({
  browse,
  change,
  writable,
}: {
  browse: Browse;
  change: ChangeBrowse;
  writable: Place | undefined;
}): ReactNode {
  if (browse.q || browse.filter || browse.picks) {
    const clear = (
      <Button
        variant="default"
        onClick={() => change({ q: undefined, filter: undefined, picks: undefined, view: undefined })}
      >
        Clear search and filters
      </Button>
    );
    return <Empty icon={<IconSearchOff />} title="No file matches" action={clear} />;
  }
  return (
    <Empty icon={<IconFolderOpen />} title="No files here yet">
      {writable
        ? 'Drop files or folders here, or put them in the bucket with any S3 tool.'
        : 'Files appear here as they arrive in the folders that you may read.'}
    </Empty>
  );
}

/** The facets start open where there is room for them beside the grid, and then stay as the user left them. */
function useFacetsToggle(hasPanel: boolean): { isOn: boolean; set(isOn: boolean): void } {
  const isRoomy =
    useMediaQuery('(min-width: 1100px)', false, { getInitialValueInEffect: false }) && !hasPanel;
  const [whenRoomy, setWhenRoomy] = useLocalStorage({
    key: 'fieldstone.facets',
    defaultValue: true,
    getInitialValueInEffect: false,
  });
  const [whenTight, setWhenTight] = useState(false);
  return isRoomy ? { isOn: whenRoomy, set: setWhenRoomy } : { isOn: whenTight, set: setWhenTight };
}

export function FilesScreen(): ReactNode {
  const { me, schema, fields } = useWorkspace();
  const [browse, change] = useBrowse();
  const listing = useListing(browse);
  const { files } = listing;
  const layout = useLayout(browse, change, files);
  const chosen = useChosen(listing);
  const facets = useFacetsToggle(browse.file !== undefined);
  const [isFiltering, setFiltering] = useState(browse.filter !== undefined && !browse.view);
  const notices = useViews().data?.find(({ key }) => key === browse.view)?.notices ?? [];
  const place = browse.share ? { share: browse.share, path: browse.folder ?? '' } : undefined;
  const writable = place && hasAccess(me, 'write', place) ? place : undefined;

  const open = ({ id, kind, share, path }: File): void =>
    change(kind === 'folder' ? { share, folder: path, file: undefined, view: undefined } : { file: id });
  const openAt = files?.findIndex(({ id }) => id === browse.file) ?? -1;
  const shown = layout.columns.slice(1).map(({ field }) => field);
  const usual = layout.category ? fieldKeysOf(layout.category).flatMap((key) => fields.get(key) ?? []) : [];

  const results = (): ReactNode => {
    if (browse.mode === 'table') return <TableView browse={browse} change={change} shown={shown} />;
    if (browse.mode === 'chart')
      return <ChartView browse={browse} change={change} usual={[...shown, ...usual]} />;
    return (
      <Loaded
        query={{ ...listing, data: files }}
        empty={<NoFiles browse={browse} change={change} writable={writable} />}
      >
        {() => (
          <Highlights value={listing.highlights}>
            {listing.correctedText && (
              <Correction
                typed={browse.q ?? ''}
                corrected={listing.correctedText}
                onAccept={() => change({ q: listing.correctedText })}
              />
            )}
            <Grid
              key={listing.identity}
              browse={browse}
              listing={listing}
              layout={layout}
              chosen={chosen}
              onOpen={open}
              onSort={(sort) => change({ sort })}
            />
            <div className="status-bar" role="status">
              {count(listing.total, listing.isFlat ? 'file' : 'item')}
              {listing.error instanceof Error && ` · Not up to date: ${listing.error.message}`}
            </div>
          </Highlights>
        )}
      </Loaded>
    );
  };

  return (
    <div className="files">
      <div className="browser" {...useDrop(writable)}>
        <PlaceBar browse={browse} layout={layout} writable={writable} />
        {chosen.files.length > 0 && !browse.mode ? (
          <Boundary fallback={<div className="bar chosen" />}>
            <ChosenBar chosen={chosen} listing={listing} />
          </Boundary>
        ) : (
          <SearchBar
            browse={browse}
            change={change}
            layout={layout}
            facets={facets}
            filter={{ isOn: isFiltering, set: setFiltering }}
          />
        )}
        {notices.map(({ detail }) => (
          <Notice key={detail} tone="warn">
            {detail}
          </Notice>
        ))}
        {isFiltering && (
          <section className="filter-bar" aria-label="Filter">
            <Boundary fallback={null}>
              <FilterBuilder
                fields={[...new Set([...usual, ...schema.fields])]}
                value={browse.filter}
                onChange={(filter) => change({ filter }, { replace: true })}
              />
            </Boundary>
          </section>
        )}
        <div className="browser-body">
          <div className="browser-main">
            <Boundary key={browse.mode}>{results()}</Boundary>
          </div>
          {facets.isOn && (
            <Boundary fallback={<div className="facets" />}>
              <Facets browse={browse} change={change} />
            </Boundary>
          )}
        </div>
      </div>
      {browse.file && (
        <Boundary fallback={null}>
          <Panel
            id={browse.file}
            previous={files?.[openAt - 1]}
            next={openAt < 0 ? undefined : files?.[openAt + 1]}
            onOpen={(file) => change({ file })}
          />
        </Boundary>
      )}
    </div>
  );
}
