import type { Flag } from '../../contract/values.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import { type FileState, replaceFlags } from '../../model/files/record.ts';
import { AMBIGUOUS_MATCH } from '../ingest/matching/match.ts';
import { BAD_OBJECT_VALUE } from '../ingest/object-values/read.ts';

/** The stored flags without those that tell of how the file came in. One on a hidden field is not the viewer's. */
export function withoutDismissed(viewer: Viewer, file: FileState): Flag[] | undefined {
  const codes = [AMBIGUOUS_MATCH, BAD_OBJECT_VALUE];
  const hidden = (file.flags ?? []).filter(
    ({ code, field }) => codes.includes(code) && field !== undefined && !viewer.fields.has(field),
  );
  return replaceFlags(file, codes, hidden);
}
