import { findsSought, type Sought, type Where } from '../../model/filter/sought.ts';
import type { Points } from './questions.ts';

/** Each is worth more than all that follow it together. */
const WORTH = { name: 64, wholeInName: 32, value: 8, wholeInValue: 4, path: 2, content: 1 };

function pointsFor(sought: Sought): Points[] {
  const { name, path, attributes, fields, content } = sought.where;
  const phrases = sought.phrases.map((phrase) => phrase.map(({ word }) => ({ word })));
  const whole = { ...sought, phrases };
  const points = (what: Sought, where: Where, worth: number): Points => ({
    holds: findsSought({ ...what, where }),
    worth,
  });
  return [
    points(sought, { name }, WORTH.name),
    points(whole, { name }, WORTH.wholeInName),
    points(sought, { attributes, fields }, WORTH.value),
    points(whole, { attributes, fields }, WORTH.wholeInValue),
    points(sought, { path }, WORTH.path),
    points(sought, { content }, WORTH.content),
  ];
}

/** A score depends on the file alone, and on no field that the terms do not look in. So nothing hidden moves it. */
export function relevancePoints(terms: Sought[]): Points[] {
  return terms.flatMap(pointsFor);
}
