import { useIntersection } from '@mantine/hooks';
import { Fragment, type ReactNode, useEffect, useRef, useState } from 'react';
import type { DocumentPage, Word } from '../../../shared/contract/review.ts';
import type { Box } from '../../../shared/contract/values.ts';
import { isInside, placed, upright } from './geometry.ts';

interface PageViewProps {
  page: DocumentPage;
  marked: Box | undefined;
  /** What the page looks like, as its file shows it. */
  children: ReactNode;
}

/** Each word names its page and its number there, by which a click or a selection is traced back to it. */
function Words({ page, marked }: Omit<PageViewProps, 'children'>): ReactNode {
  let count = 0;
  const spanFor = (word: Word): ReactNode => {
    const box = upright(word.box, page);
    const style = page.isFlowing
      ? undefined
      : { ...placed(box), fontSize: `${80 * (box.bottom - box.top)}cqh` };
    const isMarked = page.isFlowing && isInside(word.box, marked);
    return (
      <span
        key={count}
        data-word={`${page.number} ${count++}`}
        data-cell={word.startsCell}
        data-marked={isMarked || undefined}
        style={style}
      >
        {word.text}{' '}
      </span>
    );
  };
  return page.lines.map((line, row) => (
    <Fragment key={row}>
      {line.map(spanFor)}
      <br />
    </Fragment>
  ));
}

export function PageView({ page, marked, children }: PageViewProps): ReactNode {
  const paper = useRef<HTMLElement>(null);
  const { ref, entry } = useIntersection({ rootMargin: '100%' });
  const [wasNear, setWasNear] = useState(page.number === 1);
  if (entry?.isIntersecting && !wasNear) setWasNear(true);
  const mark = marked?.page === page.number ? marked : undefined;
  useEffect(() => {
    if (mark)
      paper.current?.querySelector('[data-marked]')?.scrollIntoView({ block: 'nearest', inline: 'nearest' });
  }, [mark]);

  const isSideways = page.turn % 180 !== 0;
  const aspectRatio = isSideways ? page.height / page.width : page.width / page.height;
  return (
    <section
      ref={paper}
      className="paper"
      aria-label={`Page ${page.number}`}
      data-flowing={page.isFlowing || undefined}
      style={page.isFlowing ? undefined : { aspectRatio }}
    >
      {!page.isFlowing && (
        <div
          ref={ref}
          className="picture"
          data-sideways={isSideways || undefined}
          style={{ rotate: `${page.turn}deg` }}
        >
          {wasNear && children}
        </div>
      )}
      {mark && !page.isFlowing && <div className="source" data-marked style={placed(upright(mark, page))} />}
      <div className="words">
        <Words page={page} marked={mark} />
      </div>
    </section>
  );
}
