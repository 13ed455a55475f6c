import { Group } from '@mantine/core';
import { IconChevronLeft, IconChevronRight, IconZoomIn, IconZoomOut } from '@tabler/icons-react';
import {
  GlobalWorkerOptions,
  getDocument,
  type PDFDocumentProxy,
  type RenderTask,
  version,
} from 'pdfjs-dist/legacy/build/pdf.mjs';
import workerUrl from 'pdfjs-dist/legacy/build/pdf.worker.min.mjs?url';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import type { File } from '../../../shared/contract/files.ts';
import { messageOf } from '../api/client.ts';
import { IconButton } from '../ui/page.tsx';
import { Empty, Loading } from '../ui/states.tsx';

GlobalWorkerOptions.workerSrc = workerUrl;

/** Drawing finer than the screen keeps small print readable. Much finer, and the browser scales it down badly. */
const OVERSAMPLING = 2;

function PageCanvas({
  pdf,
  number,
  label,
  width,
}: {
  pdf: PDFDocumentProxy;
  number: number;
  label: string;
  width: string;
}): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  useEffect(() => {
    let task: RenderTask | undefined;
    let isWanted = true;
    const draw = async (): Promise<void> => {
      const page = await pdf.getPage(number);
      if (!isWanted || !canvas.current) return;
      const pixels = canvas.current.clientWidth * Math.max(OVERSAMPLING, devicePixelRatio);
      const viewport = page.getViewport({ scale: pixels / page.getViewport({ scale: 1 }).width });
      Object.assign(canvas.current, { width: viewport.width, height: viewport.height });
      task = page.render({ canvas: canvas.current, viewport });
      await task.promise;
    };
    draw().catch((error) => isWanted && reportError(error));
    return () => {
      isWanted = false;
      task?.cancel();
    };
  }, [pdf, number]);
  return (
    <canvas
      ref={canvas}
      className="sheet"
      role="img"
      aria-label={label}
      style={{ width, maxWidth: 'none' }}
    />
  );
}

export default function PdfPreview({ file, url }: { file: File; url: string }): ReactNode {
  const [{ pdf, error }, setOutcome] = useState<{ pdf?: PDFDocumentProxy; error?: unknown }>({});
  const [number, setNumber] = useState(1);
  const [isZoomed, setZoomed] = useState(false);
  useEffect(() => {
    // The policy forbids compiling WebAssembly, so scans are decoded by the plain scripts in this folder.
    const loading = getDocument({ url, useWasm: false, wasmUrl: `/assets/pdf-${version}/`, verbosity: 0 });
    loading.promise.then(
      (loaded) => setOutcome({ pdf: loaded }),
      (failure) => loading.destroyed || setOutcome({ error: failure }),
    );
    return () => void loading.destroy();
  }, [url]);

  if (error) return <Empty title="This PDF cannot be shown">{messageOf(error)}</Empty>;
  if (!pdf) return <Loading />;
  return (
    <>
      <Group gap={4} justify="center" mb={6} pos="sticky" left={0}>
        <IconButton small label="Previous page" disabled={number === 1} onClick={() => setNumber(number - 1)}>
          <IconChevronLeft />
        </IconButton>
        Page {number} of {pdf.numPages}
        <IconButton
          small
          label="Next page"
          disabled={number === pdf.numPages}
          onClick={() => setNumber(number + 1)}
        >
          <IconChevronRight />
        </IconButton>
        <IconButton small label={isZoomed ? 'Zoom out' : 'Zoom in'} onClick={() => setZoomed(!isZoomed)}>
          {isZoomed ? <IconZoomOut /> : <IconZoomIn />}
        </IconButton>
      </Group>
      <PageCanvas
        key={`${number} ${isZoomed}`}
        pdf={pdf}
        number={number}
        label={`Page ${number} of ${file.name}`}
        width={isZoomed ? '200%' : '100%'}
      />
    </>
  );
}
