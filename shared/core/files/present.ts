import type { File } from '../../contract/files.ts';
import type { Origin } from '../../contract/values.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import { linksIn, presentValue } from '../../model/field-types/field-values.ts';
import { nameOf } from '../../model/files/paths.ts';
import type { FileState } from '../../model/files/record.ts';
import { flagsOf } from '../../model/flags/flags.ts';
import { own } from '../../util/collections.ts';
import type { Services } from '../services.ts';
import { withFlaggedPlacesNow } from './flagged-places.ts';
import { findBrokenLinks } from './links-between.ts';

/** Files as the viewer sees them: without hidden fields, and with the flags of the schema in force. */
export async function presentFiles(services: Services, viewer: Viewer, files: FileState[]): Promise<File[]> {
  const links = files.flatMap((file) =>
    Object.entries(file.fields).flatMap(([key, value]) => {
      const field = viewer.fields.get(key);
      return field ? linksIn(field, value) : [];
    }),
  );
  const broken = await findBrokenLinks(services, viewer, links);
  const judged = await withFlaggedPlacesNow(services, viewer, files);
  return judged.map((file) => describeFile(viewer, file, services.environment.url, broken));
}

export async function presentFile(services: Services, viewer: Viewer, file: FileState): Promise<File> {
  const [presented] = await presentFiles(services, viewer, [file]);
  return presented as File;
}

function withoutMarks({ content: _content, ...origin }: Origin): Origin {
  return origin;
}

function describeFile(viewer: Viewer, file: FileState, url: string, brokenLinks: Set<string>): File {
  const { id, kind, share, path, size, contentType, modifiedAt, version, attributes } = file;
  const fields: File['fields'] = {};
  const origins: File['origins'] = {};
  for (const [key, field] of viewer.fields) {
    const value = own(file.fields, key);
    const origin = own(file.origins, key);
    if (value !== undefined) fields[key] = presentValue(field, value, url);
    if (value !== undefined && origin) origins[key] = withoutMarks(origin);
  }
  const flags = flagsOf(viewer, file, brokenLinks);
  return {
    id,
    kind,
    share,
    path,
    name: nameOf(path),
    size,
    contentType,
    modifiedAt,
    version,
    fields,
    origins,
    attributes,
    flags,
  };
}
