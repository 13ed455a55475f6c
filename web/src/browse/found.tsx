import './found.css';
import { Anchor } from '@mantine/core';
import { createContext, Fragment, type ReactNode, use } from 'react';
import type { File } from '../../../shared/contract/files.ts';
import type { Highlight } from '../../../shared/contract/search.ts';
import { useWorkspace } from '../api/workspace.ts';
import { Notice } from '../ui/notice.tsx';

const LEAD_LENGTH = 12;

/** Where the search found each file, by the file's id. */
export const Highlights = createContext<Record<string, Highlight[]>>({});

function Marked({ text, ranges }: Highlight): ReactNode {
  const marks = ranges.map(([from, to], at) => (
    <Fragment key={from}>
      {text.slice(ranges[at - 1]?.[1] ?? 0, from)}
      <mark>{text.slice(from, to)}</mark>
    </Fragment>
  ));
  return (
    <>
      {marks}
      {text.slice(ranges.at(-1)?.[1] ?? 0)}
    </>
  );
}

/** A file's name, with the words that the search found in it marked. */
export function FoundName({ file }: { file: File }): ReactNode {
  const inName = use(Highlights)[file.id]?.find(({ where }) => where === '$name');
  return inName?.text === file.name.normalize() ? <Marked {...inName} /> : file.name;
}

/** A row has little room, and the word that was found must be in it. */
function nearFirstMark(highlight: Highlight): Highlight {
  const { text, ranges } = highlight;
  const lead = text.slice(0, ranges[0]?.[0]);
  const cut = lead.length > LEAD_LENGTH ? lead.indexOf(' ', lead.length - LEAD_LENGTH) + 1 : 0;
  if (cut === 0) return highlight;
  return {
    ...highlight,
    text: `…${text.slice(cut)}`,
    ranges: ranges.map((range) => range.map((at) => at - cut + 1)),
  };
}

function Passage({ highlight }: { highlight: Highlight }): ReactNode {
  const { fields } = useWorkspace();
  const [key = '', ...parts] = highlight.where.split('.');
  const label = key === '$attributes' ? parts.join('.') : fields.get(key)?.name;
  return (
    <span className="passage clip dim" title={highlight.text}>
      {label && `${label}: `}
      <Marked {...nearFirstMark(highlight)} />
    </span>
  );
}

/** A line that shows why the search found a file: a passage of its text, or else a value. */
export function FoundPassage({ file }: { file: File }): ReactNode {
  const others = use(Highlights)[file.id]?.filter(({ where }) => where !== '$name') ?? [];
  const shown = others.find(({ where }) => where === '$content') ?? others[0];
  return shown && <Passage highlight={shown} />;
}

interface CorrectionProps {
  typed: string;
  corrected: string;
  onAccept(): void;
}

export function Correction({ typed, corrected, onAccept }: CorrectionProps): ReactNode {
  return (
    <Notice tone="info">
      Nothing matches “{typed}”. These files match{' '}
      <Anchor component="button" inherit underline="always" onClick={onAccept}>
        {corrected}
      </Anchor>
      .
    </Notice>
  );
}
