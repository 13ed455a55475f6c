import { Checkbox, FileInput, Loader, NativeSelect, Text } from '@mantine/core';
import { IconFileSpreadsheet } from '@tabler/icons-react';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { Job } from '../../../shared/contract/jobs.ts';
import { api } from '../api/client.ts';
import { useWorkspace } from '../api/workspace.ts';
import { useShares } from '../browse/queries.ts';
import { PreviewedJobDialog } from '../jobs/job-dialogs.tsx';
import { choicesOf } from '../model/fields.ts';
import { formatSize } from '../ui/format.ts';
import { useForm } from '../ui/forms.tsx';
import { Refusal } from '../ui/notice.tsx';
import { Warnings } from '../ui/warnings.tsx';
import { FilePicker } from '../values/editors/choices.tsx';
import { type ColumnKeys, ImportColumns, mappingOf, waysToMatch } from './import-columns.tsx';

/** What a request can carry once API Gateway has encoded it for Lambda. */
const MOST_BYTES = 4_400_000;

const LOCALES = [
  { value: '', label: 'Work it out from the sheet' },
  { value: 'en-US', label: '03/31/2026 and 1,234.56' },
  { value: 'en-GB', label: '31/03/2026 and 1,234.56' },
  { value: 'de-DE', label: '31.03.2026 and 1.234,56' },
  { value: 'fr-FR', label: '31/03/2026 and 1 234,56' },
];

const ENCODINGS = Object.entries({
  'utf-8': 'Unicode',
  'windows-1252': 'Western European',
  macintosh: 'Western European, old Mac',
  cp850: 'Western European, DOS',
  'windows-1250': 'Central European',
  'iso-8859-2': 'Central European, Unix',
  'windows-1257': 'Baltic',
  'windows-1251': 'Cyrillic',
  'windows-1253': 'Greek',
  'windows-1254': 'Turkish',
  'windows-1255': 'Hebrew',
  'windows-1256': 'Arabic',
  'windows-1258': 'Vietnamese',
  'windows-874': 'Thai',
  shift_jis: 'Japanese',
  gb18030: 'Simplified Chinese',
  big5: 'Traditional Chinese',
  'euc-kr': 'Korean',
}).map(([value, name]) => ({ value, label: `${name} (${value})` }));

interface Form {
  file: File | null;
  fileId?: string;
  /** Tells this choice of a file from earlier ones, which may have had its name. */
  choice?: string;
  sheet?: string;
  encoding?: string;
  locale?: string;
  share?: string;
  skipHidden?: boolean;
  /** Until they are changed, the guesses stand. */
  keys?: ColumnKeys;
  matchBy?: string;
}

const AS_GUESSED = { keys: undefined, matchBy: undefined };

export function ImportDialog({ share: current }: { share: string | undefined }): ReactNode {
  const { schema } = useWorkspace();
  const shares = useShares().data ?? [];
  const [form, change] = useForm<Form>({ file: null, share: current });
  const { file, fileId, choice, sheet, encoding, locale, skipHidden } = form;
  const choose = (source: Partial<Form>): void =>
    change({ ...source, ...AS_GUESSED, choice: crypto.randomUUID(), sheet: undefined, encoding: undefined });
  const isTooLarge = file !== null && file.size > MOST_BYTES;
  const content = {
    body: file ?? JSON.stringify({ fileId }),
    contentType: file ? 'application/octet-stream' : 'application/json',
  };
  const {
    data: preview,
    error,
    isLoading,
  } = useQuery({
    queryKey: ['sheet', choice, sheet, encoding],
    queryFn: ({ signal }) => api.sheets.preview({ ...content, query: { sheet, encoding }, signal }),
    enabled: !isTooLarge && Boolean(file ?? fileId),
    staleTime: Number.POSITIVE_INFINITY,
    retry: false,
  });

  const keys = form.keys ?? preview?.columns.map(({ guess }) => guess) ?? [];
  const ways = waysToMatch(keys, schema.fields);
  const matchBy =
    [form.matchBy, preview?.matchBy, ''].find((way) => ways.some(({ value }) => value === way)) ?? undefined;
  const share = form.share || (matchBy ? undefined : shares[0]?.key);
  const isWorkbook = Boolean(preview?.sheets.length);
  const start = (dryRun: boolean): Promise<Job> => {
    const mapping = preview && mappingOf(preview, keys, matchBy ?? '');
    const query = {
      share,
      dryRun,
      locale,
      encoding,
      sheet,
      skipHidden,
      mapping,
      matchBy: matchBy || undefined,
    };
    return api.sheets.import({ ...content, query });
  };

  return (
    <PreviewedJobDialog
      title="Import a sheet"
      action="Import"
      size="xl"
      disabled={matchBy === undefined}
      start={start}
    >
      <Text>
        Each row sets the values of one file. It names the file by its path, or by a value such as an invoice
        number.
      </Text>
      <FileInput
        size="xs"
        label="Workbook or CSV"
        placeholder="Choose a file on this computer"
        accept=".xlsx,.xlsm,.xlsb,.xls,.ods,.csv,.tsv,.txt"
        clearable
        clearButtonProps={{ 'aria-label': 'Choose none' }}
        leftSection={<IconFileSpreadsheet />}
        error={
          isTooLarge && `It is over ${formatSize(MOST_BYTES)}. Upload it to a folder, and choose it there.`
        }
        value={file}
        onChange={(chosen) => choose({ file: chosen })}
      />
      {!file && (
        <FilePicker
          label="A stored sheet"
          placeholder="Or search for a sheet that is stored here"
          value={fileId}
          onChange={(id) => choose({ fileId: id as string | undefined })}
        />
      )}
      {isLoading && <Loader size="sm" role="status" aria-label="Reading the sheet" />}
      <Refusal error={error} />
      <Warnings warnings={preview?.warnings} />
      {preview && <ImportColumns preview={preview} keys={keys} onChange={(next) => change({ keys: next })} />}
      <div className="columns">
        {preview && (
          <NativeSelect
            label="Find each row's file by"
            data={matchBy === undefined ? [{ value: '', label: 'Choose…' }, ...ways] : ways}
            value={matchBy ?? ''}
            error={ways.length === 0 && 'First say above which column names the file.'}
            onChange={({ target }) => change({ matchBy: target.value })}
          />
        )}
        {preview && (
          <NativeSelect
            label={matchBy ? 'Look in the storage' : 'Paths are in the storage'}
            data={[...(matchBy ? [{ value: '', label: 'Any' }] : []), ...choicesOf(shares)]}
            value={share ?? ''}
            onChange={({ target }) => change({ share: target.value })}
          />
        )}
        {preview && (
          <NativeSelect
            label="Dates and numbers"
            data={LOCALES}
            value={locale ?? ''}
            onChange={({ target }) => change({ locale: target.value || undefined })}
          />
        )}
        {(sheet !== undefined || (preview?.sheets.length ?? 0) > 1) && (
          <NativeSelect
            label="Sheet"
            data={[
              {
                value: '',
                label: sheet || !preview ? 'Work it out' : `${preview.sheet}, and any with its columns`,
              },
              ...(preview?.sheets ?? []).map(({ name, hidden }) => ({
                value: name,
                label: `Only ${name}${hidden ? ' (hidden)' : ''}`,
              })),
            ]}
            value={sheet ?? ''}
            onChange={({ target }) => change({ ...AS_GUESSED, sheet: target.value || undefined })}
          />
        )}
        {(preview || error) && !isWorkbook && sheet === undefined && (
          <NativeSelect
            label="Encoding"
            data={[{ value: '', label: 'Work it out from the text' }, ...ENCODINGS]}
            value={encoding ?? ''}
            onChange={({ target }) => change({ ...AS_GUESSED, encoding: target.value || undefined })}
          />
        )}
      </div>
      {isWorkbook && (
        <Checkbox
          label="Leave out hidden rows"
          checked={skipHidden ?? false}
          onChange={({ target }) => change({ skipHidden: target.checked })}
        />
      )}
    </PreviewedJobDialog>
  );
}
