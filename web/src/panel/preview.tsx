import { Button } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import { lazy, type ReactNode, useState } from 'react';
import type { File } from '../../../shared/contract/files.ts';
import { download } from '../actions/menus.tsx';
import { api } from '../api/client.ts';
import { FileIcon } from '../browse/file-link.tsx';
import { extensionOf } from '../model/columns.ts';
import { formatSize } from '../ui/format.ts';
import { Boundary, Empty, Loaded } from '../ui/states.tsx';

const PdfPreview = lazy(() => import('./pdf-preview.tsx'));

const TEXT_BYTES = 100_000;
const MOST_BYTES = 100_000_000;

/** Shorter than a signed URL lives. */
const URL_KEPT_MS = 10 * 60_000;

type Kind = 'image' | 'pdf' | 'text';

function kindOf({ name, contentType, size }: File): Kind | undefined {
  const described = `${contentType?.split(';')[0]} .${extensionOf(name)}`;
  if (/^text\/|\.(txt|md|csv|tsv|log|json|xml|ya?ml|html?|svg|eml)$/.test(described)) return 'text';
  if (size > MOST_BYTES) return undefined;
  if (/^application\/pdf|\.pdf$/.test(described)) return 'pdf';
  return /^image\/(png|jpeg|gif|webp|avif|bmp) |\.(png|jpe?g|gif|webp|avif|bmp)$/.test(described)
    ? 'image'
    : undefined;
}

/** By its byte-order mark, or else as UTF-8, or else as Windows saves it. */
function decode(bytes: Uint8Array): string {
  const marked = { '255,254': 'utf-16le', '254,255': 'utf-16be' }[bytes.subarray(0, 2).join()];
  try {
    // As a stream, since the last character may be cut in two.
    return new TextDecoder(marked, { fatal: true }).decode(bytes, { stream: true });
  } catch {
    return new TextDecoder('windows-1252').decode(bytes);
  }
}

function TextPreview({ file, url }: { file: File; url: string }): ReactNode {
  const text = useQuery({
    queryKey: ['preview', 'text', url],
    staleTime: Number.POSITIVE_INFINITY,
    async queryFn() {
      const response = await fetch(url, {
        headers: file.size > TEXT_BYTES ? { range: `bytes=0-${TEXT_BYTES - 1}` } : {},
      });
      if (!response.ok) throw new Error(`The storage answered ${response.status}.`);
      return decode(new Uint8Array(await response.arrayBuffer()));
    },
  });
  return (
    <Loaded query={text}>
      {(content) => (
        <pre className="code sheet">
          {content}
          {file.size > TEXT_BYTES && `\n\n… the first ${formatSize(TEXT_BYTES)} of ${formatSize(file.size)}`}
        </pre>
      )}
    </Loaded>
  );
}

function ImagePreview({ file, url }: { file: File; url: string }): ReactNode {
  const [isBroken, setBroken] = useState(false);
  if (isBroken) return <Empty title="This image cannot be shown" />;
  return <img className="sheet" src={url} alt={`Preview of ${file.name}`} onError={() => setBroken(true)} />;
}

export function Preview({ file }: { file: File }): ReactNode {
  const kind = kindOf(file);
  const link = useQuery({
    queryKey: ['preview', file.id, file.path, file.modifiedAt, file.size],
    queryFn: () => api.files.preview({ params: { id: file.id } }),
    enabled: kind !== undefined,
    staleTime: URL_KEPT_MS,
    refetchOnWindowFocus: false,
  });
  if (!kind) {
    const action = (
      <Button variant="default" onClick={() => download(file)}>
        Download to open it
      </Button>
    );
    return <Empty icon={<FileIcon file={file} />} title="No preview" action={action} />;
  }
  const Viewer = { image: ImagePreview, pdf: PdfPreview, text: TextPreview }[kind];
  return (
    <Loaded query={link}>
      {({ url }) => (
        <Boundary>
          <Viewer key={url} file={file} url={url} />
        </Boundary>
      )}
    </Loaded>
  );
}
