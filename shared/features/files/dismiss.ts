import type { Flag } from '../../contract/values.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import { type FileState, replaceFlags } from '../../model/files/record.ts';
import { OFFERS } from '../../model/flags/offers.ts';
import { BAD_OBJECT_VALUE } from '../ingest/object-values/read.ts';
import { GRANTS_STAYED } from '../ingest/renamed-folders/tell.ts';

/** The stored flags without those that tell of how the file came in. One on a hidden field is not the viewer's. */
export function withoutDismissed(viewer: Viewer, file: FileState): Flag[] | undefined {
  const codes = [...OFFERS, BAD_OBJECT_VALUE, GRANTS_STAYED];
  const hidden = (file.flags ?? []).filter(
    ({ code, field }) => codes.includes(code) && field !== undefined && !viewer.fields.has(field),
  );
  return replaceFlags(file, codes, hidden);
}
