import { Button } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import { lazy, type ReactNode } from 'react';
import type { File } from '../../../shared/contract/files.ts';
import { download } from '../actions/menus.tsx';
import { FileIcon } from '../browse/file-link.tsx';
import { usePreviewUrl } from '../media/content.ts';
import { ImageViewer } from '../media/image-viewer.tsx';
import { contentKeyOf, type Medium, mediumOf } from '../media/kinds.ts';
import { extensionOf } from '../model/columns.ts';
import { formatSize } from '../ui/format.ts';
import { Boundary, Empty, Loaded } from '../ui/states.tsx';

const EInvoicePreview = lazy(() => import('./e-invoice-preview.tsx'));
const PdfPreview = lazy(() => import('./pdf-preview.tsx'));
const Player = lazy(() => import('../media/player.tsx'));
const ModelViewer = lazy(() => import('../media/models/model-viewer.tsx'));

const TEXT_BYTES = 100_000;
const E_INVOICE = /^\s*<[\s\S]*?(CrossIndustryInvoice|ubl:schema:xsd:(Invoice|CreditNote)-2)/;

/** Of a PDF or a model. The browser holds those whole. */
const MOST_BYTES = 200_000_000;

function kindOf(file: File): Medium | 'text' | undefined {
  const medium = mediumOf(file);
  if (medium) return (medium === 'pdf' || medium === 'model') && file.size > MOST_BYTES ? undefined : medium;
  const described = `${file.contentType?.split(';')[0]} .${extensionOf(file.name)}`;
  return /^text\/|\.(txt|md|csv|tsv|log|json|xml|ya?ml|html?|eml)$/.test(described) ? 'text' : undefined;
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
      {(content) => {
        const source = (
          <pre className="code sheet">
            {content}
            {file.size > TEXT_BYTES &&
              `\n\n… the first ${formatSize(TEXT_BYTES)} of ${formatSize(file.size)}`}
          </pre>
        );
        return E_INVOICE.test(content) ? <EInvoicePreview file={file} source={source} /> : source;
      }}
    </Loaded>
  );
}

export function Preview({ file, autoPlay }: { file: File; autoPlay?: boolean }): ReactNode {
  const kind = kindOf(file);
  const link = usePreviewUrl(file, kind === 'pdf' || kind === 'text');
  if (kind === 'image') return <ImageViewer file={file} />;
  if (kind === 'video' || kind === 'audio' || kind === 'model') {
    return (
      <Boundary key={contentKeyOf(file)}>
        {kind === 'model' ? <ModelViewer file={file} /> : <Player file={file} autoPlay={autoPlay} />}
      </Boundary>
    );
  }
  if (!kind) {
    const action = (
      <Button variant="default" onClick={() => download(file)}>
        Download to open it
      </Button>
    );
    return <Empty icon={<FileIcon file={file} />} title="No preview" action={action} />;
  }
  const Viewer = { pdf: PdfPreview, text: TextPreview }[kind];
  return (
    <Loaded query={link}>
      {(url) => (
        <Boundary>
          <Viewer key={url} file={file} url={url} />
        </Boundary>
      )}
    </Loaded>
  );
}
