/** What other features use to put a question to search. */

export { ask } from './ask.ts';
export type * from './questions.ts';
