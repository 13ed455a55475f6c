import { Button, Kbd, Stack, Text } from '@mantine/core';
import { useHotkeys } from '@mantine/hooks';
import { useMutation } from '@tanstack/react-query';
import { type KeyboardEvent, type ReactNode, useEffect, useRef, useState } from 'react';
import type { FileSchema } from '../../../shared/contract/categories.ts';
import type { File } from '../../../shared/contract/files.ts';
import type { Review } from '../../../shared/contract/review.ts';
import { api, faultsOf, hasStatus } from '../api/client.ts';
import { refresh, tell } from '../api/queries.ts';
import { useWorkspace } from '../api/workspace.ts';
import { FlagNotice } from '../panel/flags.tsx';
import { isDialogOpen } from '../ui/dialogs.tsx';
import { useLeaveGuard } from '../ui/leaving.tsx';
import { Notice, Refusal } from '../ui/notice.tsx';
import { DocumentView } from './document-view.tsx';
import { type Corrections, changesIn, entriesFor } from './entries.ts';
import { around } from './geometry.ts';
import { type Pick, valueFrom } from './picking.ts';
import { ReviewField } from './review-field.tsx';

interface FileReviewProps {
  review: Review;
  schema: FileSchema;
  onConfirmed(file: File): void;
  onUndo(): void;
}

function focusIn(form: HTMLFormElement | null, key: string | undefined): void {
  const field = [...(form?.querySelectorAll<HTMLElement>('[data-field]') ?? [])].find(
    ({ dataset }) => dataset.field === key,
  );
  const input = field?.querySelector<HTMLElement>('input:not([type=hidden]), textarea');
  (input?.checkVisibility() ? input : form?.querySelector<HTMLElement>('[type=submit]'))?.focus();
}

/** `invoice.signedTotal` stands where `total` does. */
function partOf(name: string | undefined): string | undefined {
  return name?.replace('invoice.', '').replace(/^signed(.)/, (_all, letter) => letter.toLowerCase());
}

export function FileReview({ review, schema, onConfirmed, onUndo }: FileReviewProps): ReactNode {
  const { file } = review;
  const entries = entriesFor(review, schema, useWorkspace().fields);
  const form = useRef<HTMLFormElement>(null);
  const [firstKey] = useState(entries[0]?.field.key);
  const [activeKey, setActiveKey] = useState(firstKey);
  const [corrections, setCorrections] = useState<Corrections>({});
  const active = entries.find(({ field }) => field.key === activeKey);
  const changes = changesIn(entries, corrections);
  const changed = [...Object.keys(changes.set), ...changes.clear];
  const mayWrite = schema.access !== 'read';

  const isSaved = useRef(false);
  const confirm = useMutation({
    mutationFn: () => api.review.confirm({ params: { id: file.id }, body: changes, ifMatch: file.version }),
    onSuccess(confirmed) {
      isSaved.current = true;
      onConfirmed(confirmed);
    },
    onError: (error) =>
      hasStatus(error, 412) ? refresh('review') : focusIn(form.current, faultsOf(error)[0]?.field),
  });
  const submit = (): void => {
    if (mayWrite && !confirm.isPending && !confirm.isSuccess && !isDialogOpen()) confirm.mutate();
  };
  useEffect(() => focusIn(form.current, firstKey), [firstKey]);
  useLeaveGuard(changed.length > 0, () => !isSaved.current);
  // While something is typed here, the key undoes the typing.
  useHotkeys(
    [
      ['mod+enter', submit],
      ['mod+z', () => Object.keys(corrections).length === 0 && onUndo(), { preventDefault: false }],
    ],
    [],
  );

  // A key that is held down must not confirm files that nobody has seen.
  const ignoreRepeat = (event: KeyboardEvent): void => {
    if (event.key === 'Enter' && event.repeat) event.preventDefault();
  };
  const fill = ({ words }: Pick): void => {
    if (!active) return;
    const { field } = active;
    const value = valueFrom(words, field, (corrections[field.key] ?? active).value);
    const [first, ...others] = words;
    if (value === undefined) tell(`That is not a value for ${field.name}.`);
    else
      setCorrections({
        ...corrections,
        [field.key]: { value, box: around([first.box, ...others.map(({ box }) => box)]) },
      });
    focusIn(form.current, field.key);
  };

  const faults = faultsOf(confirm.error);
  const isExplained =
    faults.length > 0 && faults.every((fault) => entries.some(({ field }) => field.key === fault.field));
  return (
    <div className="review-body">
      <DocumentView
        file={file}
        marked={active && (corrections[active.field.key]?.box ?? active.box)}
        markedPart={partOf(active?.name)}
        target={active?.mode === 'set' ? active.field.name : undefined}
        onPick={fill}
      />
      <form
        ref={form}
        className="review-form"
        aria-label="Values"
        noValidate
        onKeyDown={ignoreRepeat}
        onSubmit={(event) => {
          event.preventDefault();
          submit();
        }}
      >
        <Stack gap={6} p="md">
          {file.flags
            .filter(({ field }) => field === undefined)
            .map((flag, index) => (
              <FlagNotice key={index} flag={flag} />
            ))}
          {entries.length === 0 && <Text c="dimmed">No category reads values from this file.</Text>}
          {entries.map((entry) => {
            const { key } = entry.field;
            return (
              <ReviewField
                key={key}
                entry={entry}
                value={(corrections[key] ?? entry).value}
                isActive={key === activeKey}
                isCorrected={changed.includes(key)}
                fault={faults.find(({ field }) => field === key)?.detail}
                onFocus={() => setActiveKey(key)}
                onChange={(value) => setCorrections((now) => ({ ...now, [key]: { value } }))}
              />
            );
          })}
        </Stack>
        <Stack gap={6}>
          {hasStatus(confirm.error, 412) ? (
            <Notice tone="bad">The file has changed meanwhile. Check its values, and confirm again.</Notice>
          ) : (
            !isExplained && <Refusal error={confirm.error} />
          )}
          <Button
            type="submit"
            disabled={!mayWrite}
            aria-keyshortcuts="Enter"
            rightSection={
              <Kbd size="xs" aria-hidden>
                Enter
              </Kbd>
            }
          >
            Confirm and go on
          </Button>
        </Stack>
      </form>
    </div>
  );
}
