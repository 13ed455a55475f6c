import './files.css';
import { useLocalStorage, useMediaQuery } from '@mantine/hooks';
import { lazy, type ReactNode, useState } from 'react';
import type { File } from '../../../shared/contract/files.ts';
import { hasAccess, useWorkspace } from '../api/workspace.ts';
import { type Browse, useBrowse } from '../browse/browse.ts';
import { useListing } from '../browse/listing.ts';
import { useViews } from '../browse/views.ts';
import { mediumOf } from '../media/kinds.ts';
import Facets from '../search/facets.tsx';
import { useHasFiles } from '../start/has-files.ts';
import { Notice } from '../ui/notice.tsx';
import { Boundary, Loaded } from '../ui/states.tsx';
import { useDrop } from '../uploads/drop.ts';
import { askForField } from './add-field.tsx';
import { BoardView } from './board/board-view.tsx';
import { canGroup, useLanes } from './board/lanes.ts';
import { fieldKeysOf, useLayout } from './grid/layout.ts';
import { useChosen } from './grid/selection.ts';
import { ListedFiles } from './listed-files.tsx';
import { keptAcrossFolders, useMode } from './modes.ts';
import { NoFiles, useIsMissing } from './no-files.tsx';
import { usePointed } from './pointed.ts';
import { PlaceBar, SearchBar } from './toolbars.tsx';

const Panel = lazy(() => import('../panel/panel.tsx'));
const Lightbox = lazy(() => import('./gallery/lightbox.tsx'));
const ContextMenu = lazy(() => import('./context-menu.tsx'));
const ChosenBar = lazy(() => import('./chosen-bar.tsx'));
const FilterBuilder = lazy(() => import('../filters/filter-builder.tsx'));
const TableView = lazy(() => import('../search/table-view.tsx'));
const ChartView = lazy(() => import('../search/chart-view.tsx'));

const LIGHTBOX_FIELDS = 6;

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

function folderOf({ share, path }: File): Browse {
  return { share, folder: path, file: undefined, view: undefined, ids: undefined };
}

export function FilesScreen(): ReactNode {
  const { me, schema, fields } = useWorkspace();
  const [browse, change] = useBrowse();
  const listing = useListing(browse);
  const { files } = listing;
  const isMissing = useIsMissing(browse);
  const isNew = useHasFiles(me.admin) === false;
  const [mode, chooseMode] = useMode(browse, change, files);
  const layout = useLayout(browse, change, files, mode);
  const chosen = useChosen(listing);
  const facets = useFacetsToggle(browse.file !== undefined);
  const [isFiltering, setFiltering] = useState(browse.filter !== undefined && !browse.view);
  const notices = useViews().data?.find(({ key }) => key === browse.view)?.notices ?? [];
  const place = browse.share ? { share: browse.share, path: browse.folder ?? '' } : undefined;
  const writable = place && hasAccess(me, 'write', place) ? place : undefined;

  const open = (file: File): void => {
    if (file.kind === 'folder') change({ ...folderOf(file), mode: keptAcrossFolders(browse.mode) });
    else if (mode === 'gallery' && mediumOf(file) && !browse.file) change({ look: file.id });
    else change({ file: file.id });
  };
  const details = (file: string): void => change({ file, look: undefined });
  const addField = me.admin && place ? () => askForField(place, layout) : undefined;
  const usual = layout.category ? fieldKeysOf(layout.category).flatMap((key) => fields.get(key) ?? []) : [];
  const grouping = [fields.get(browse.by ?? ''), ...usual, ...schema.fields].find(canGroup);
  const lanes = useLanes(browse, mode === 'board' ? grouping : undefined);
  const onScreen = mode === 'board' ? lanes.data?.flatMap((lane) => lane.files) : files;
  const pointed = usePointed(onScreen);

  const openAt = onScreen?.findIndex(({ id }) => id === browse.file) ?? -1;

  const results = (): ReactNode => {
    if (mode === 'table') return <TableView browse={browse} change={change} shown={layout.fields} />;
    if (mode === 'chart')
      return <ChartView browse={browse} change={change} usual={[...layout.fields, ...usual]} />;
    if (mode === 'board') {
      const board = { field: grouping, lanes, shown: layout.fields, usual };
      return <BoardView browse={browse} change={change} {...board} onOpen={open} />;
    }
    return (
      <Loaded
        query={{ ...listing, data: files }}
        empty={
          <NoFiles browse={browse} change={change} writable={writable} isMissing={isMissing} isNew={isNew} />
        }
      >
        {() => (
          <ListedFiles
            {...{ browse, change, listing, chosen, layout, usual }}
            isGallery={mode === 'gallery'}
            onOpen={open}
            onAddField={addField}
          />
        )}
      </Loaded>
    );
  };

  return (
    <div className="files">
      <div className="browser" {...useDrop(writable)}>
        <PlaceBar
          browse={browse}
          layout={layout}
          mode={mode}
          grouping={grouping?.key}
          writable={writable}
          onAddField={addField}
        />
        {chosen.files.length > 0 && (mode === 'list' || mode === 'gallery') ? (
          <Boundary fallback={<div className="bar chosen" />}>
            <ChosenBar chosen={chosen} listing={listing} />
          </Boundary>
        ) : (
          <SearchBar
            browse={browse}
            change={change}
            layout={layout}
            mode={mode}
            onMode={chooseMode}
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
          {/* biome-ignore lint/a11y/noStaticElementInteractions: the files inside have the roles */}
          <div className="browser-main" onContextMenu={pointed.point}>
            <Boundary key={mode}>{results()}</Boundary>
          </div>
          {facets.isOn && (
            <Boundary fallback={<div className="facets" />}>
              <Facets browse={browse} change={change} />
            </Boundary>
          )}
        </div>
      </div>
      {pointed.at && (
        <Boundary fallback={null}>
          <ContextMenu
            key={`${pointed.at.left} ${pointed.at.top}`}
            at={pointed.at}
            chosen={chosen}
            listing={listing}
            onOpen={open}
            onDetails={details}
            onClose={pointed.clear}
          />
        </Boundary>
      )}
      {browse.look && (
        <Boundary fallback={null}>
          <Lightbox
            id={browse.look}
            files={files?.filter(mediumOf) ?? []}
            hasMore={listing.total > (files?.length ?? 0)}
            fields={[...new Set([...layout.fields, ...usual])].slice(0, LIGHTBOX_FIELDS)}
            onShow={(look) => change({ look }, { replace: true })}
            onDetails={details}
          />
        </Boundary>
      )}
      {browse.file && (
        <Boundary fallback={null}>
          <Panel
            id={browse.file}
            previous={onScreen?.[openAt - 1]}
            next={openAt < 0 ? undefined : onScreen?.[openAt + 1]}
            onOpen={(file) => change({ file })}
          />
        </Boundary>
      )}
    </div>
  );
}
