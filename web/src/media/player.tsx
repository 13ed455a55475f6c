import { IconMusic } from '@tabler/icons-react';
import { type ReactNode, type SyntheticEvent, useRef, useState } from 'react';
import type { File } from '../../../shared/contract/files.ts';
import { Empty, Loaded } from '../ui/states.tsx';
import { usePreviewUrl } from './content.ts';
import { mediumOf } from './kinds.ts';

/** An error sooner than this after signing is not that the URL has run out. */
const FRESH_MS = 60_000;

type MediaEvent = SyntheticEvent<HTMLMediaElement>;

/** Plays video and audio straight from the bucket, which serves the ranges that seeking asks for. */
export default function Player({ file, autoPlay }: { file: File; autoPlay?: boolean }): ReactNode {
  const link = usePreviewUrl(file);
  const [isUnplayable, setUnplayable] = useState(false);
  const resumeAt = useRef<number>(undefined);
  if (isUnplayable)
    return <Empty title="This browser cannot play the file">Download it to play it elsewhere.</Empty>;

  // A film may outlast its signed URL. It goes on from the same moment with a new one.
  const onError = ({ currentTarget }: MediaEvent): void => {
    resumeAt.current = currentTarget.currentTime;
    if (Date.now() - link.dataUpdatedAt < FRESH_MS) setUnplayable(true);
    else void link.refetch();
  };
  const onLoadedMetadata = ({ currentTarget }: MediaEvent): void => {
    if (resumeAt.current) currentTarget.currentTime = resumeAt.current;
  };
  const Media = mediumOf(file) === 'video' ? 'video' : 'audio';
  return (
    <Loaded query={link}>
      {(url) => (
        <div className="viewer">
          {Media === 'audio' && <IconMusic className="dim" />}
          <Media
            src={url}
            aria-label={file.name}
            controls
            playsInline
            preload="metadata"
            autoPlay={autoPlay || resumeAt.current !== undefined}
            onError={onError}
            onLoadedMetadata={onLoadedMetadata}
          />
        </div>
      )}
    </Loaded>
  );
}
