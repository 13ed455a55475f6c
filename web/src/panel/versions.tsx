import { Button, Group, Stack, Text } from '@mantine/core';
import { IconDownload, IconEye } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import type { File } from '../../../shared/contract/files.ts';
import type { FileVersion } from '../../../shared/contract/versions.ts';
import { finished } from '../actions/batch.tsx';
import { api } from '../api/client.ts';
import { nameOf, usePeople } from '../api/people.ts';
import { complain, tell, usePages } from '../api/queries.ts';
import { hasAccess, useWorkspace } from '../api/workspace.ts';
import { NoWayBack, useKeeping } from '../browse/keeping.tsx';
import { usePreviewUrl } from '../media/content.ts';
import { mediumOf } from '../media/kinds.ts';
import { Dialog, FormDialog } from '../ui/dialog.tsx';
import { openDialog } from '../ui/dialogs.tsx';
import { saveFrom } from '../ui/download.ts';
import { formatInstant, formatSize } from '../ui/format.ts';
import { Tag } from '../ui/notice.tsx';
import { IconButton } from '../ui/page.tsx';
import { Loaded, More } from '../ui/states.tsx';
import { Preview } from './preview.tsx';

interface VersionProps {
  file: File;
  version: FileVersion;
}

function downloadVersion({ id }: File, versionId: string): void {
  api.files.download({ params: { id }, query: { versionId } }).then(({ url }) => saveFrom(url), complain);
}

/** The image viewer begins with a thumbnail, which only the current content has. */
function PreviewDialog({ file, version: { versionId, size, modifiedAt } }: VersionProps): ReactNode {
  const shown = { ...file, size, modifiedAt, versionId };
  const link = usePreviewUrl(shown);
  return (
    <Dialog title={`${file.name} as of ${formatInstant(modifiedAt)}`} size="xl">
      <div className="preview">
        <Loaded query={link}>
          {(url) =>
            mediumOf(file) === 'image' ? (
              <img className="sheet" src={url} alt={`This version of ${file.name}`} />
            ) : (
              <Preview file={shown} />
            )
          }
        </Loaded>
      </div>
    </Dialog>
  );
}

function RestoreDialog({ file, version: { versionId, modifiedAt } }: VersionProps): ReactNode {
  const keeping = useKeeping([file.share]);
  const restore = async (): Promise<void> => {
    await finished(await api.versions.restore({ params: { id: file.id }, body: { versionId } }));
    tell(`Restored the version of ${formatInstant(modifiedAt)}`);
  };
  return (
    <FormDialog
      title={`Restore the version of ${formatInstant(modifiedAt)}?`}
      action="Restore"
      changes={['files']}
      onSubmit={restore}
    >
      <Text>It becomes the newest content of {file.name}. The fields stay as they are.</Text>
      <NoWayBack keeping={keeping} what="replaced" />
    </FormDialog>
  );
}

function Version({ file, version }: VersionProps): ReactNode {
  const [{ me }, people] = [useWorkspace(), usePeople()];
  const { versionId, size, modifiedAt, by, current } = version;
  return (
    <Group role="listitem" gap={4} wrap="nowrap">
      <div className="grow">
        <Text fw={600}>
          {formatInstant(modifiedAt)} {current && <Tag tone="good">Current</Tag>}
        </Text>
        <Text c="dimmed" className="clip">
          {by === null ? 'Another tool' : nameOf(people, by)} · {formatSize(size)}
        </Text>
      </div>
      {!current && hasAccess(me, 'write', file) && (
        <Button
          variant="default"
          size="compact-xs"
          flex="none"
          onClick={() => openDialog(<RestoreDialog file={file} version={version} />)}
        >
          Restore…
        </Button>
      )}
      <IconButton
        label="Preview this version"
        onClick={() => openDialog(<PreviewDialog file={file} version={version} />)}
      >
        <IconEye />
      </IconButton>
      <IconButton label="Download this version" onClick={() => downloadVersion(file, versionId)}>
        <IconDownload />
      </IconButton>
    </Group>
  );
}

export function Versions({ file }: { file: File }): ReactNode {
  const keeping = useKeeping([file.share]);
  const versions = usePages(['file versions', file.id, file.version], (query) =>
    api.versions.list({ params: { id: file.id }, query }),
  );
  return (
    <Stack gap="sm" p="md">
      <NoWayBack keeping={keeping} what="replaced" />
      <Loaded query={versions}>
        {(items) => (
          <Stack role="list" aria-label="Versions" gap="sm">
            {items.map((version) => (
              <Version key={version.versionId} file={file} version={version} />
            ))}
          </Stack>
        )}
      </Loaded>
      <More query={versions} />
    </Stack>
  );
}
