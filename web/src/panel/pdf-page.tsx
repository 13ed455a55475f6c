import {
  GlobalWorkerOptions,
  getDocument,
  type PDFDocumentProxy,
  type RenderTask,
  version,
} from 'pdfjs-dist/legacy/build/pdf.mjs';
import workerUrl from 'pdfjs-dist/legacy/build/pdf.worker.min.mjs?url';
import { type ComponentProps, type ReactNode, useEffect, useRef, useState } from 'react';

GlobalWorkerOptions.workerSrc = workerUrl;

/** Drawing finer than the screen keeps small print readable. Much finer, and the browser scales it down badly. */
const OVERSAMPLING = 2;
const MOST_PIXELS_ACROSS = 3500;

export function usePdf(url: string): { pdf?: PDFDocumentProxy; error?: unknown } {
  const [outcome, setOutcome] = useState<{ pdf?: PDFDocumentProxy; error?: unknown }>({});
  useEffect(() => {
    // The policy forbids compiling WebAssembly, so scans are decoded by the plain scripts in this folder.
    const loading = getDocument({ url, useWasm: false, wasmUrl: `/assets/pdf-${version}/`, verbosity: 0 });
    loading.promise.then(
      (loaded) => setOutcome({ pdf: loaded }),
      (failure) => loading.destroyed || setOutcome({ error: failure }),
    );
    return () => void loading.destroy();
  }, [url]);
  return outcome;
}

interface PdfPageProps extends ComponentProps<'canvas'> {
  pdf: PDFDocumentProxy;
  number: number;
}

/** Draws a page once, for the width that the canvas then has. */
export function PdfPage({ pdf, number, ...props }: PdfPageProps): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  useEffect(() => {
    let task: RenderTask | undefined;
    let isWanted = true;
    const draw = async (): Promise<void> => {
      const page = await pdf.getPage(number);
      if (!isWanted || !canvas.current) return;
      const wanted = canvas.current.clientWidth * Math.max(OVERSAMPLING, devicePixelRatio);
      const viewport = page.getViewport({
        scale: Math.min(wanted, MOST_PIXELS_ACROSS) / page.getViewport({ scale: 1 }).width,
      });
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
  return <canvas ref={canvas} role="img" {...props} />;
}
