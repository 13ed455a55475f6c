import { useQueries } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { api } from '../api/client.ts';
import { Notice } from '../ui/notice.tsx';

export interface Keeping {
  isPending: boolean;
  /** Every bucket keeps what is deleted or replaced. */
  isSure: boolean;
  /** One of them is known not to. */
  isLost: boolean;
}

/** Whether these shares' buckets keep old versions. */
export function useKeeping(shares: string[]): Keeping {
  const answers = useQueries({
    queries: [...new Set(shares)].map((key) => ({
      queryKey: ['shares', key, 'versioning'],
      queryFn: () => api.versions.ofShare({ params: { key } }),
    })),
  });
  return {
    isPending: answers.some(({ isPending }) => isPending),
    isSure: answers.every(({ data }) => data?.versioned === true),
    isLost: answers.some(({ data }) => data?.versioned === false),
  };
}

/** Says, before a delete or a replace, that there will be no way back. */
export function NoWayBack({ keeping, what }: { keeping: Keeping; what: 'deleted' | 'replaced' }): ReactNode {
  if (keeping.isPending || keeping.isSure) return null;
  return (
    <Notice tone="warn">
      {keeping.isLost
        ? `This bucket keeps no versions. What is ${what} cannot be brought back.`
        : `This store does not say whether it keeps versions. What is ${what} may be gone for good.`}
    </Notice>
  );
}
