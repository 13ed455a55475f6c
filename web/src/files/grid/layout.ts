import { useLocalStorage } from '@mantine/hooks';
import { useQuery } from '@tanstack/react-query';
import { useMemo } from 'react';
import type { FieldDefinition } from '../../../../shared/contract/fields.ts';
import type { File } from '../../../../shared/contract/files.ts';
import type { CategoryDefinition } from '../../../../shared/contract/schema.ts';
import { api } from '../../api/client.ts';
import { hasAccess, useWorkspace } from '../../api/workspace.ts';
import type { Browse, ChangeBrowse } from '../../browse/browse.ts';
import { columnFor } from '../../model/columns.ts';
import type { Mode } from '../modes.ts';

export interface Column {
  field: FieldDefinition;
  width: number;
  /** The user has set the width. */
  isSized?: boolean;
}

export interface Layout {
  columns: Column[];
  /** Those of the columns after the name. Tiles and cards show them too. */
  fields: FieldDefinition[];
  category: CategoryDefinition | undefined;
  /** With nothing, the category's columns return, and fit themselves again. */
  choose(keys: string[] | undefined): void;
  /** Adds a column to the user's own choice, if they have made one. */
  include(key: string): void;
  resize(widths: Record<string, number>): void;
}

interface Remembered {
  columns?: string[];
  widths?: Record<string, number>;
}

const WIDTHS: Partial<Record<string, number>> = {
  $name: 220,
  $size: 90,
  $modifiedAt: 180,
  string: 190,
  text: 240,
  url: 200,
  location: 170,
};
const PLAIN_COLUMNS = ['$size', '$modifiedAt'];

/** How many of the category's columns a tile and a card show, until the user chooses. */
const USUAL_LINES: Partial<Record<Mode, number>> = { gallery: 1, board: 4 };

export function fieldKeysOf(category: CategoryDefinition): string[] {
  return category.fields.map((entry) => (typeof entry === 'string' ? entry : entry.field));
}

/** The folder's category, or else that of the first file which has values. */
function useCategory(
  { share, folder = '' }: Browse,
  files: File[] | undefined,
): CategoryDefinition | undefined {
  const { me, schema } = useWorkspace();
  const mayAsk = share !== undefined && hasAccess(me, 'read', { share, path: folder });
  const assigned = useQuery({
    queryKey: ['files', 'category', share, folder],
    queryFn: () => api.categories.ofFolder({ query: { share: share ?? '', path: folder } }),
    enabled: mayAsk,
  });
  const plainFiles = files?.filter(({ kind }) => kind === 'file');
  const sample = (plainFiles?.find(({ fields }) => Object.keys(fields).length > 0) ?? plainFiles?.[0])?.id;
  const matched = useQuery({
    queryKey: ['sample category', sample, schema.version],
    queryFn: () => api.categories.fileSchema({ params: { id: sample ?? '' } }),
    enabled: sample !== undefined && (!mayAsk || assigned.data?.category === null),
    placeholderData: (last) => last,
  });
  const key = assigned.data?.category ?? (sample && matched.data?.categories[0]);
  return schema.categories.find((category) => category.key === key);
}

/** The grid's columns. Each user's choice and widths are remembered, for each category apart, and for tiles and cards apart. */
export function useLayout(
  browse: Browse,
  change: ChangeBrowse,
  files: File[] | undefined,
  mode: Mode,
): Layout {
  const { me, fields } = useWorkspace();
  const category = useCategory(browse, files);
  const [all, setAll] = useLocalStorage<Record<string, Remembered>>({
    key: `fieldstone.columns.${me.key}`,
    defaultValue: {},
    getInitialValueInEffect: false,
  });
  const lines = USUAL_LINES[mode];
  const scope = `${category?.key ?? ''}${lines ? ` ${mode}` : ''}`;
  const remembered = all[scope];
  const remember = (changes: Remembered): void => setAll({ ...all, [scope]: { ...remembered, ...changes } });

  const columns = useMemo(() => {
    const usual =
      category && (category.columns?.length ? category.columns : fieldKeysOf(category).slice(0, 6));
    const plain = lines ? [] : PLAIN_COLUMNS;
    const keys = browse.columns ?? remembered?.columns ?? (usual?.length ? usual.slice(0, lines) : plain);
    return [...new Set(['$name', ...keys])]
      .flatMap((key) => columnFor(key, fields) ?? [])
      .map((field) => ({
        field,
        width: remembered?.widths?.[field.key] ?? WIDTHS[field.key] ?? WIDTHS[field.type] ?? 125,
        isSized: remembered?.widths?.[field.key] !== undefined,
      }));
  }, [browse.columns, category, remembered, fields, lines]);
  const shown = useMemo(() => columns.slice(1).map(({ field }) => field), [columns]);

  return {
    columns,
    fields: shown,
    category,
    choose: (keys) =>
      browse.columns || browse.view
        ? change({ columns: keys }, { replace: true })
        : remember({ columns: keys, widths: keys && remembered?.widths }),
    include(key) {
      if (browse.columns) change({ columns: [...browse.columns, key] }, { replace: true });
      else if (remembered?.columns) remember({ columns: [...remembered.columns, key] });
    },
    resize: (widths) => remember({ widths: { ...remembered?.widths, ...widths } }),
  };
}
