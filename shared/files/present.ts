import type { Viewer } from '../access/viewer.ts';
import type { File } from '../contract/files.ts';
import { linksIn, presentValue } from '../schema/field-values.ts';
import { flagsOf } from '../schema/flags.ts';
import type { Services } from '../services.ts';
import { own } from '../util/collections.ts';
import { findBrokenLinks } from './links-between.ts';
import { nameOf } from './paths.ts';
import type { FileState } from './record.ts';

/** Files as the viewer sees them: without hidden fields, and with the flags of the schema in force. */
export async function presentFiles(services: Services, viewer: Viewer, files: FileState[]): Promise<File[]> {
  const links = files.flatMap((file) =>
    Object.entries(file.fields).flatMap(([key, value]) => {
      const field = viewer.fields.get(key);
      return field ? linksIn(field, value) : [];
    }),
  );
  const broken = await findBrokenLinks(services, viewer, links);
  return files.map((file) => describeFile(viewer, file, services.environment.url, broken));
}

export async function presentFile(services: Services, viewer: Viewer, file: FileState): Promise<File> {
  const [presented] = await presentFiles(services, viewer, [file]);
  return presented as File;
}

function describeFile(viewer: Viewer, file: FileState, url: string, brokenLinks: Set<string>): File {
  const { id, kind, share, path, size, contentType, modifiedAt, version, attributes } = file;
  const fields: File['fields'] = {};
  const origins: File['origins'] = {};
  for (const [key, field] of viewer.fields) {
    const value = own(file.fields, key);
    const origin = own(file.origins, key);
    if (value !== undefined) fields[key] = presentValue(field, value, url);
    if (value !== undefined && origin) origins[key] = origin;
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
