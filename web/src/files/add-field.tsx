import { complain } from '../api/queries.ts';
import type { Place } from '../api/workspace.ts';
import { openDialog } from '../ui/dialogs.tsx';
import type { Layout } from './grid/layout.ts';

/** Opens the dialog that adds a field to a folder's category, and then shows the field as a column. */
export function askForField(folder: Place, { category, include }: Layout): void {
  import('../schema/add-field-dialog.tsx').then(
    ({ AddFieldDialog }) =>
      openDialog(<AddFieldDialog folder={folder} category={category} onAdded={include} />),
    complain,
  );
}
