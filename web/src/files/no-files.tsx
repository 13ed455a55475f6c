import { Button } from '@mantine/core';
import { IconFolderOpen, IconFolderQuestion, IconSearchOff } from '@tabler/icons-react';
import { useQuery } from '@tanstack/react-query';
import { lazy, type ReactNode, useRef } from 'react';
import { Link } from 'wouter';
import { api } from '../api/client.ts';
import { useAction } from '../api/queries.ts';
import { type Place, useWorkspace } from '../api/workspace.ts';
import { addressOf, type Browse, type ChangeBrowse, parentOf } from '../browse/browse.ts';
import { freshIds, noteWritten, useShares } from '../browse/queries.ts';
import { searches } from '../browse/searches.ts';
import { Empty } from '../ui/states.tsx';
import { UploadButton } from '../uploads/upload-button.tsx';

const Welcome = lazy(() => import('../start/welcome.tsx'));
const NextSteps = lazy(() => import('../start/next-steps.tsx'));

/** Whether the address names a folder that is not there. It is asked along with the folder's files. */
export function useIsMissing({ share, folder = '' }: Browse): boolean {
  const { me } = useWorkspace();
  const shares = useShares().data;
  const filter = { $kind: { _eq: 'folder' }, $path: { _eq: folder } };
  const found = useQuery({
    queryKey: ['files', 'exists', share, folder],
    queryFn: () => searches.query({ body: { share, filter, limit: 0, fresh: freshIds() } }),
    enabled: share !== undefined && folder !== '',
  });
  // A folder whose last file has just been deleted goes with it. Here it stays, and is empty.
  const seen = useRef<string>(undefined);
  if (found.data?.total) seen.current = `${share}/${folder}`;
  if (share === undefined || seen.current === `${share}/${folder}`) return false;
  if (shares && !shares.some(({ key }) => key === share)) return true;
  // A folder that was granted is theirs to fill, whether or not anything has been put there.
  const isGranted = me.grants.some((grant) => grant.share === share && grant.path.startsWith(folder));
  return found.data?.total === 0 && !isGranted;
}

function MissingFolder({ browse, writable }: Pick<NoFilesProps, 'browse' | 'writable'>): ReactNode {
  const { share, folder = '' } = browse;
  const isShareThere = useShares().data?.some(({ key }) => key === share);
  const create = useAction(
    async (body: Place) => noteWritten((await api.folders.create({ body })).id),
    'files',
  );
  const actions = (
    <div className="empty-actions">
      <Button
        component={Link}
        variant="default"
        href={addressOf(isShareThere ? { share, folder: parentOf(folder) } : {})}
      >
        {isShareThere ? 'Go up' : 'Go to all files'}
      </Button>
      {writable && isShareThere && (
        <Button variant="default" loading={create.isPending} onClick={() => create.mutate(writable)}>
          Create it
        </Button>
      )}
    </div>
  );
  return (
    <Empty
      icon={<IconFolderQuestion />}
      title={`There is no such ${isShareThere ? 'folder' : 'storage'}`}
      action={actions}
    >
      It may have been moved, renamed or deleted, or you may not have access to it.
    </Empty>
  );
}

interface NoFilesProps {
  browse: Browse;
  change: ChangeBrowse;
  writable: Place | undefined;
  isMissing: boolean;
  /** An admin is looking at a workspace without any file. */
  isNew: boolean;
}

export function NoFiles({ browse, change, writable, isMissing, isNew }: NoFilesProps): ReactNode {
  const { schema } = useWorkspace();
  if (isMissing) return <MissingFolder browse={browse} writable={writable} />;
  if (browse.q || browse.filter || browse.picks || browse.ids) {
    const nothing = { q: undefined, filter: undefined, picks: undefined, ids: undefined, view: undefined };
    const clear = (
      <Button variant="default" onClick={() => change(nothing)}>
        Clear search and filters
      </Button>
    );
    return <Empty icon={<IconSearchOff />} title="No file matches" action={clear} />;
  }
  if (isNew && !browse.share && schema.fields.length === 0) return <Welcome />;
  const upload = writable && !isNew && (
    <UploadButton folder={writable} label="Choose files" variant="default" />
  );
  return (
    <div className="no-files">
      <Empty icon={<IconFolderOpen />} title="No files here yet" action={upload}>
        {writable
          ? 'Drop files or folders here, or put them in the bucket with any S3 tool.'
          : 'Files appear here as they arrive in the folders that you may read.'}
      </Empty>
      {isNew && <NextSteps folder={writable} />}
    </div>
  );
}
