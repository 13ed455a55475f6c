import { useLocalStorage } from '@mantine/hooks';
import { useRef } from 'react';
import type { File } from '../../../shared/contract/files.ts';
import type { Browse, ChangeBrowse } from '../browse/browse.ts';
import { isVisual } from '../media/kinds.ts';

const MODES = ['list', 'gallery', 'board', 'table', 'chart'] as const;
export type Mode = (typeof MODES)[number];

const LOOKED_AT = 100;
const MOST_REMEMBERED = 200;

/** What cameras and modelling programs put beside the files that matter. */
const IS_SIDECAR = /\.(xmp|aae|mtl|bin|meta)$/i;

function suggestedFor(files: File[]): Mode | undefined {
  const plain = files
    .slice(0, LOOKED_AT)
    .filter(({ kind, name }) => kind === 'file' && !IS_SIDECAR.test(name));
  if (plain.length === 0) return undefined;
  return plain.filter(isVisual).length > plain.length / 2 ? 'gallery' : 'list';
}

/** The mode in the address, or else the one last chosen for the folder, or else the one that suits its files. */
export function useMode(
  browse: Browse,
  change: ChangeBrowse,
  files: File[] = [],
): [Mode, (mode: Mode) => void] {
  const [remembered, remember] = useLocalStorage<[place: string, mode: Mode][]>({
    key: 'fieldstone.modes',
    defaultValue: [],
    getInitialValueInEffect: false,
  });
  const place = `${browse.share ?? ''}/${browse.folder ?? ''}`;
  // The first files decide, so that the screen does not switch under a search or an upload.
  const suggested = useRef<{ place: string; mode?: Mode }>({ place });
  if (suggested.current.place !== place || !suggested.current.mode) {
    suggested.current = { place, mode: browse.share ? suggestedFor(files) : 'list' };
  }
  const choose = (mode: Mode): void => {
    const others = remembered.filter(([other]) => other !== place).slice(-MOST_REMEMBERED);
    if (mode === 'list' || mode === 'gallery') remember([...others, [place, mode]]);
    change({ mode });
  };
  const named = MODES.find((mode) => mode === browse.mode);
  return [named ?? new Map(remembered).get(place) ?? suggested.current.mode ?? 'list', choose];
}

/** Whether a folder is a list or a gallery is its own matter. The other modes go along to the next folder. */
export function keptAcrossFolders(mode: string | undefined): string | undefined {
  return mode === 'list' || mode === 'gallery' ? undefined : mode;
}
