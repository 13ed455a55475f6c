export { ImportDialog } from '../search/import-dialog.tsx';
export { DeleteViewDialog, ViewDialog } from '../search/view-dialogs.tsx';
export { BulkEditDialog } from './bulk-edit-dialog.tsx';
export { DeleteDialog, ExtractDialog, RenameDialog, TransferDialog } from './file-dialogs.tsx';
export { CategoryDialog, NewFolderDialog } from './folder-dialogs.tsx';
export { RunDialog } from './run-dialog.tsx';
export { ShareDialog } from './share-dialog.tsx';
export { startZip } from './zip-dialog.tsx';
