import type { ReactNode } from 'react';
import type { DocumentPage } from '../../../shared/contract/review.ts';
import type { Box } from '../../../shared/contract/values.ts';
import { messageOf } from '../api/client.ts';
import { PdfPage, usePdf } from '../panel/pdf-page.tsx';
import { Empty } from '../ui/states.tsx';
import { PageView } from './page-view.tsx';

interface PdfPagesProps {
  url: string;
  pages: DocumentPage[];
  marked: Box | undefined;
  zoom: number;
}

export default function PdfPages({ url, pages, marked, zoom }: PdfPagesProps): ReactNode {
  const { pdf, error } = usePdf(url);
  if (error) return <Empty title="This PDF cannot be shown">{messageOf(error)}</Empty>;
  return pages.map((page) => (
    <PageView key={page.number} page={page} marked={marked}>
      {pdf && (
        <PdfPage key={zoom} pdf={pdf} number={page.number} aria-label={`Picture of page ${page.number}`} />
      )}
    </PageView>
  ));
}
