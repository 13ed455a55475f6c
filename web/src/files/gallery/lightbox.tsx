import { ActionIcon, Modal, Text } from '@mantine/core';
import { useWindowEvent } from '@mantine/hooks';
import {
  IconChevronLeft,
  IconChevronRight,
  IconDownload,
  IconInfoCircle,
  IconX,
  IconZoomIn,
  IconZoomOut,
} from '@tabler/icons-react';
import { type ReactNode, type TouchEvent, useEffect, useRef, useState } from 'react';
import type { FieldDefinition } from '../../../../shared/contract/fields.ts';
import type { File } from '../../../../shared/contract/files.ts';
import { download } from '../../actions/menus.tsx';
import { useFile } from '../../browse/queries.ts';
import { ImageViewer } from '../../media/image-viewer.tsx';
import { mediumOf } from '../../media/kinds.ts';
import { useThumbnail } from '../../media/thumbnails.ts';
import { valueIn } from '../../model/columns.ts';
import { Preview } from '../../panel/preview.tsx';
import { formatNumber, formatSize } from '../../ui/format.ts';
import { IconButton } from '../../ui/page.tsx';
import { Loaded } from '../../ui/states.tsx';
import { ValueView } from '../../values/value-view.tsx';
import { MaybeVoid, voidEntriesOf } from '../../values/void.tsx';

const SWIPE_PIXELS = 60;
const LIVE_EVERY_MS = 30_000;

interface LightboxProps {
  id: string;
  /** The files that it leafs through, and whether more are still to load. */
  files: File[];
  hasMore: boolean;
  fields: FieldDefinition[];
  /** With nothing, the lightbox closes. */
  onShow(id: string | undefined): void;
  onDetails(id: string): void;
}

/** Has a neighbour's picture ready before it is asked for. */
function Preload({ file }: { file: File }): ReactNode {
  const url = useThumbnail(file, 'large');
  return url && <img src={url} alt="" hidden />;
}

function Values({ file, fields }: { file: File; fields: FieldDefinition[] }): ReactNode {
  return (
    <dl className="lightbox-values">
      {fields
        .filter(({ key }) => valueIn(file, key) !== undefined)
        .map((field) => (
          <div key={field.key}>
            <dt className="dim">{field.name}</dt>
            <dd className="clip">
              <MaybeVoid isVoid={voidEntriesOf(file, field).length > 0}>
                <ValueView field={field} value={valueIn(file, field.key)} brief />
              </MaybeVoid>
            </dd>
          </div>
        ))}
    </dl>
  );
}

function Turn({
  label,
  onClick,
  children,
}: {
  label: string;
  onClick(): void;
  children: ReactNode;
}): ReactNode {
  return (
    <ActionIcon className="lightbox-turn" size={44} radius="xl" aria-label={label} onClick={onClick}>
      {children}
    </ActionIcon>
  );
}

export default function Lightbox({
  id,
  files,
  hasMore,
  fields,
  onShow,
  onDetails,
}: LightboxProps): ReactNode {
  const query = useFile(id, { everyMs: LIVE_EVERY_MS });
  const file = query.data;
  const [zoomed, setZoomed] = useState<string>();
  const touchedAt = useRef<number>(undefined);
  const at = files.findIndex((other) => other.id === id);
  const [previous, next] = at < 0 ? [] : [files[at - 1], files[at + 1]];
  const medium = file && mediumOf(file);
  const isZoomed = zoomed === id;
  const turnTo = (other: File | undefined): void => other && onShow(other.id);

  useEffect(
    () => () => document.querySelector<HTMLElement>('[role=grid]')?.focus({ preventScroll: true }),
    [],
  );
  useWindowEvent('keydown', (event) => {
    // A player, a model and a zoomed image use the arrows themselves.
    const isTaken =
      event.target instanceof Element && event.target.matches('video, audio, canvas, [data-zoomed]');
    if (event.defaultPrevented || event.altKey || event.ctrlKey || event.metaKey) return;
    if (event.key === 'k' || (event.key === 'ArrowLeft' && !isTaken)) turnTo(previous);
    if (event.key === 'j' || (event.key === 'ArrowRight' && !isTaken)) turnTo(next);
    if (event.key === 'i') onDetails(id);
  });
  const swipes = {
    onTouchStart({ touches }: TouchEvent) {
      touchedAt.current = touches.length === 1 ? touches[0]?.clientX : undefined;
    },
    onTouchEnd({ changedTouches }: TouchEvent) {
      const moved = (changedTouches[0]?.clientX ?? Number.NaN) - (touchedAt.current ?? Number.NaN);
      if (Math.abs(moved) > SWIPE_PIXELS) turnTo(moved > 0 ? previous : next);
    },
  };

  return (
    <Modal.Root
      opened
      fullScreen
      padding={0}
      lockScroll={false}
      transitionProps={{ duration: 0 }}
      onClose={() => onShow(undefined)}
    >
      <Modal.Content>
        <div className="lightbox" tabIndex={-1} data-autofocus>
          <div className="lightbox-head">
            <div className="grow">
              <Modal.Title className="clip">{file?.name ?? 'File'}</Modal.Title>
              <Text c="dimmed" role="status">
                {at >= 0 &&
                  `${formatNumber(at + 1)} of ${formatNumber(files.length)}${hasMore ? '+' : ''} · `}
                {file && formatSize(file.size)}
              </Text>
            </div>
            {medium === 'image' && (
              <IconButton
                label={isZoomed ? 'Fit to the screen' : 'Actual size'}
                onClick={() => setZoomed(isZoomed ? undefined : id)}
              >
                {isZoomed ? <IconZoomOut /> : <IconZoomIn />}
              </IconButton>
            )}
            <IconButton label="Fields (I)" onClick={() => onDetails(id)}>
              <IconInfoCircle />
            </IconButton>
            <IconButton label="Download" onClick={() => file && download(file)}>
              <IconDownload />
            </IconButton>
            <IconButton label="Close" onClick={() => onShow(undefined)}>
              <IconX />
            </IconButton>
          </div>
          <div className="lightbox-stage" {...(medium === 'image' && !isZoomed && swipes)}>
            <div className="lightbox-content" data-medium={medium}>
              <Loaded key={id} query={query}>
                {(shown) =>
                  medium === 'image' ? (
                    <ImageViewer file={shown} isZoomed={isZoomed} />
                  ) : (
                    <Preview file={shown} autoPlay />
                  )
                }
              </Loaded>
            </div>
            {previous && (
              <Turn label="Previous" onClick={() => turnTo(previous)}>
                <IconChevronLeft />
              </Turn>
            )}
            {next ? (
              <Turn label="Next" onClick={() => turnTo(next)}>
                <IconChevronRight />
              </Turn>
            ) : (
              <span />
            )}
          </div>
          {file && <Values file={file} fields={fields} />}
          {next && <Preload file={next} />}
        </div>
      </Modal.Content>
    </Modal.Root>
  );
}
