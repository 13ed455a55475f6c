import type { Anchor, Example, Lesson } from '../../../contract/lessons.ts';
import { sameValue } from '../../../model/values/value.ts';
import { own } from '../../../util/collections.ts';
import { compareText } from '../../../util/text.ts';

/** What the documents of one layout have taught about one field. */
export interface Rule {
  /** The most telling first. */
  anchors: Anchor[];
  /** The latest example, and the one before if it agrees. */
  examples: [Example, Example?];
}

const SIDES: Anchor['side'][] = ['after', 'right', 'below', 'at'];

function inOrder(anchors: Anchor[]): Anchor[] {
  return anchors.toSorted((one, other) => SIDES.indexOf(one.side) - SIDES.indexOf(other.side));
}

/** Only the latest examples count, so a correction that points elsewhere starts the learning anew. */
export function ruleFor(field: string, ofLayout: Lesson[]): Rule | undefined {
  const [latest, earlier] = ofLayout
    .flatMap(({ examples }) => own(examples, field) ?? [])
    .sort((one, other) => compareText(other.at, one.at));
  if (!latest || latest.anchors.length === 0) return undefined;
  const isNear =
    earlier !== undefined &&
    Math.abs(earlier.y - latest.y) < 0.01 &&
    Math.min(Math.abs(earlier.left - latest.left), Math.abs(earlier.right - latest.right)) < 0.02;
  const shared = latest.anchors.filter(
    (anchor) =>
      (anchor.side !== 'at' || isNear) && earlier?.anchors.some((other) => sameValue(other, anchor)),
  );
  const differInOrder = latest.dateOrder && earlier?.dateOrder && latest.dateOrder !== earlier.dateOrder;
  if (shared.length === 0 || differInOrder) return { anchors: inOrder(latest.anchors), examples: [latest] };
  return {
    anchors: inOrder(shared),
    examples: [{ ...latest, dateOrder: latest.dateOrder ?? earlier?.dateOrder }, earlier],
  };
}
