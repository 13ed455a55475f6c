import type { Viewer } from '../access/viewer.ts';
import type { Flag } from '../contract/values.ts';
import { AMBIGUOUS_MATCH } from './matching/match.ts';
import { BAD_OBJECT_VALUE } from './object-values/read.ts';
import { type FileState, replaceFlags } from './record.ts';

/** The stored flags without those that tell of how the file came in. One on a hidden field is not the viewer's. */
export function withoutDismissed(viewer: Viewer, file: FileState): Flag[] | undefined {
  const codes = [AMBIGUOUS_MATCH, BAD_OBJECT_VALUE];
  const hidden = (file.flags ?? []).filter(
    ({ code, field }) => codes.includes(code) && field !== undefined && !viewer.fields.has(field),
  );
  return replaceFlags(file, codes, hidden);
}
