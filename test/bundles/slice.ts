export { runSlice as scenario } from '../support/slice.ts';
