import { FileInput, NativeSelect, Text } from '@mantine/core';
import { IconFileSpreadsheet } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import type { Job } from '../../../shared/contract/jobs.ts';
import { api } from '../api/client.ts';
import { useShares } from '../browse/queries.ts';
import { PreviewedJobDialog } from '../jobs/job-dialogs.tsx';
import { choicesOf } from '../model/fields.ts';
import { formatSize } from '../ui/format.ts';
import { useForm } from '../ui/forms.tsx';
import { FilePicker } from '../values/editors/choices.tsx';

/** What a request can carry once API Gateway has encoded it for Lambda. */
const MOST_BYTES = 4_400_000;

const LOCALES = [
  { value: '', label: 'Work it out from the sheet' },
  { value: 'en-US', label: '03/31/2026 and 1,234.56' },
  { value: 'en-GB', label: '31/03/2026 and 1,234.56' },
  { value: 'de-DE', label: '31.03.2026 and 1.234,56' },
  { value: 'fr-FR', label: '31/03/2026 and 1 234,56' },
];

export function ImportDialog({ share: current }: { share: string | undefined }): ReactNode {
  const shares = useShares().data ?? [];
  const [sheet, setSheet] = useState<File | null>(null);
  const [form, change] = useForm({ share: current, locale: '', fileId: undefined as string | undefined });
  const { share = shares[0]?.key, locale, fileId } = form;
  const isTooLarge = sheet !== null && sheet.size > MOST_BYTES;
  const start = (dryRun: boolean): Promise<Job> =>
    api.sheets.import({
      query: { share, dryRun, locale: locale || undefined },
      body: sheet ?? JSON.stringify({ fileId }),
      contentType: sheet ? 'application/octet-stream' : 'application/json',
    });
  return (
    <PreviewedJobDialog
      title="Import a sheet"
      action="Import"
      disabled={isTooLarge || (!sheet && !fileId)}
      start={start}
    >
      <Text>
        Each row sets the values of one file. The sheet needs a <b>path</b> column, and a column for each
        field, headed by its name or key. A CSV from the table view can be edited and imported as it is.
      </Text>
      <FileInput
        size="xs"
        label="CSV or Excel file"
        placeholder="Choose a file on this computer"
        accept=".csv,.tsv,.txt,.xlsx"
        clearable
        clearButtonProps={{ 'aria-label': 'Choose none' }}
        leftSection={<IconFileSpreadsheet />}
        error={
          isTooLarge && `It is over ${formatSize(MOST_BYTES)}. Upload it to a folder, and choose it there.`
        }
        value={sheet}
        onChange={setSheet}
      />
      {!sheet && (
        <FilePicker
          label="A stored sheet"
          placeholder="Or search for a sheet that is stored here"
          value={fileId}
          onChange={(id) => change({ fileId: id as string | undefined })}
        />
      )}
      <div className="columns">
        <NativeSelect
          label="Paths are in the storage"
          data={choicesOf(shares)}
          value={share}
          onChange={({ target }) => change({ share: target.value })}
        />
        <NativeSelect
          label="Dates and numbers"
          data={LOCALES}
          value={locale}
          onChange={({ target }) => change({ locale: target.value })}
        />
      </div>
    </PreviewedJobDialog>
  );
}
