import type { ReactNode } from 'react';
import type { Place } from '../api/workspace.ts';
import { Checklist } from './checklist.tsx';

/** The checklist, below an empty folder of a workspace that has no files yet. */
export default function NextSteps({ folder }: { folder: Place | undefined }): ReactNode {
  return (
    <div className="next-steps">
      <Checklist folder={folder} hasFiles={false} />
    </div>
  );
}
