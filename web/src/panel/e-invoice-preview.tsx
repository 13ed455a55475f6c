import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { File } from '../../../shared/contract/files.ts';
import { Loading } from '../ui/states.tsx';
import { pagesQuery } from './document-pages.ts';
import { EInvoice } from './e-invoice.tsx';

/** XML that turns out to be no sound invoice is shown as its `source`. */
export default function EInvoicePreview({ file, source }: { file: File; source: ReactNode }): ReactNode {
  const { data, isPending } = useQuery(pagesQuery(file));
  if (isPending) return <Loading />;
  return data?.invoice ? <EInvoice invoice={data.invoice} /> : source;
}
