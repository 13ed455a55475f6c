import { Group } from '@mantine/core';
import { IconChevronLeft, IconChevronRight, IconZoomIn, IconZoomOut } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import type { File } from '../../../shared/contract/files.ts';
import { messageOf } from '../api/client.ts';
import { IconButton } from '../ui/page.tsx';
import { Empty, Loading } from '../ui/states.tsx';
import { PdfPage, usePdf } from './pdf-page.tsx';

export default function PdfPreview({ file, url }: { file: File; url: string }): ReactNode {
  const { pdf, error } = usePdf(url);
  const [number, setNumber] = useState(1);
  const [isZoomed, setZoomed] = useState(false);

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
      <PdfPage
        key={`${number} ${isZoomed}`}
        pdf={pdf}
        number={number}
        className="sheet"
        aria-label={`Page ${number} of ${file.name}`}
        style={{ width: isZoomed ? '200%' : '100%', maxWidth: 'none' }}
      />
    </>
  );
}
