import exifr from 'exifr';
import { imageSize } from 'image-size';
import { exactly, type Findings, type Reading } from '../findings.ts';
import { tidy } from '../text/layout.ts';
import { decodeText } from './plain-text.ts';
import { xmpIn, xmpValues } from './xmp.ts';

type Tags = Record<string, unknown>;

/** EXIF gives the time on the camera's clock. Only newer cameras add their zone. XMP may give a day alone. */
function toTime(written: unknown, offset?: unknown): string | undefined {
  const [, year, month, day, minutes = '00:00', seconds = ':00', ownZone] =
    /^([12]\d{3})[:-]?(\d\d)[:-]?(\d\d)(?:[ T](\d\d:\d\d)(:\d\d)?(?:\.\d+)?(Z|[+-]\d\d:\d\d)?)?/.exec(
      String(written),
    ) ?? [];
  const zone = ownZone ?? /^[+-]\d\d:\d\d$/.exec(String(offset))?.[0] ?? '';
  const local = `${year}-${month}-${day}T${minutes}${seconds}`;
  return Number.isNaN(Date.parse(local)) ? undefined : `${local}${zone}`;
}

function takenAt(tags: Tags, xmp: string): string | undefined {
  const inXmp = ['exif:DateTimeOriginal', 'photoshop:DateCreated', 'xmp:CreateDate', 'xap:CreateDate'];
  return [
    toTime(tags.DateTimeOriginal, tags.OffsetTimeOriginal),
    toTime(tags.CreateDate, tags.OffsetTimeOriginal),
    ...inXmp.map((name) => toTime(xmpValues(xmp, name)[0])),
    toTime(tags.DateCreated),
  ].find(Boolean);
}

/** exifr reads IPTC byte by byte, and most programs write it in UTF-8. */
function iptcValues(value: unknown): string[] {
  const entries = [value ?? []].flat().map((entry) => Buffer.from(String(entry), 'latin1'));
  return entries.map((bytes) => tidy(decodeText(bytes, 'windows-1252'))).filter(Boolean);
}

/** What people write about a photo. Editors keep XMP up to date, so it comes before IPTC and EXIF. */
function descriptionsIn(tags: Tags, xmp: string): Findings {
  const stated = (inXmp: string, inIptc: unknown, inExif?: unknown): string[] => {
    const exif = typeof inExif === 'string' ? [tidy(inExif)].filter(Boolean) : [];
    return [xmpValues(xmp, inXmp), iptcValues(inIptc), exif].find(({ length }) => length > 0) ?? [];
  };
  const keywords = [
    ...new Set(stated('dc:subject', tags.Keywords, tags.XPKeywords).flatMap((entry) => entry.split(/ ?; ?/))),
  ];
  const rating = Number(xmpValues(xmp, 'xmp:Rating')[0] ?? xmpValues(xmp, 'xap:Rating')[0] ?? tags.Rating);
  return exactly('exif', {
    'image.keywords': keywords.length > 0 ? keywords : undefined,
    'image.title': stated('dc:title', tags.ObjectName, tags.XPTitle)[0],
    'image.caption': stated('dc:description', tags.Caption, tags.ImageDescription)[0],
    'image.creator': stated('dc:creator', tags.Byline, tags.Artist).join(', '),
    'image.copyright': stated('dc:rights', tags.CopyrightNotice, tags.Copyright)[0],
    'image.rating': Number.isFinite(rating) ? rating : undefined,
    'image.lens': stated('exifEX:LensModel', undefined, tags.LensModel)[0] ?? xmpValues(xmp, 'aux:Lens')[0],
  });
}

function cameraOf({ Make = '', Model = '' }: Tags): string {
  const [make, model] = [tidy(String(Make)), tidy(String(Model))];
  const brand = make.toLowerCase().split(' ')[0] ?? '';
  return model.toLowerCase().startsWith(brand) ? model : `${make} ${model}`.trim();
}

/** A camera without a fix writes zeros. */
function locationOf({ latitude: lat, longitude: lng }: Tags): { lat: number; lng: number } | undefined {
  if (typeof lat !== 'number' || typeof lng !== 'number' || !(lat || lng)) return undefined;
  return { lat: Number(lat.toFixed(7)), lng: Number(lng.toFixed(7)) };
}

/** exifr does not know WebP, whose EXIF is a chunk of its own. */
function exifSource(bytes: Buffer, type: string | undefined): Buffer {
  for (let at = 12; type === 'webp' && at + 8 < bytes.length; ) {
    const size = bytes.readUInt32LE(at + 4);
    const chunk = bytes.subarray(at + 8, at + 8 + size);
    if (bytes.toString('latin1', at, at + 4) === 'EXIF')
      return chunk.subarray(chunk.includes('Exif\0\0') ? 6 : 0);
    at += 8 + size + (size % 2);
  }
  return bytes;
}

export async function readPhoto(bytes: Uint8Array): Promise<Reading> {
  const { width, height, type, orientation = 1 } = imageSize(bytes);
  // Damaged tags do not cost the size.
  const parsing = exifr.parse(exifSource(Buffer.from(bytes), type), { reviveValues: false, iptc: true });
  const tags: Tags = (await parsing.catch(() => undefined)) ?? {};
  const xmp = xmpIn(Buffer.from(bytes));
  const isTurned = orientation > 4;
  const findings = {
    ...exactly('image', {
      'image.width': isTurned ? height : width,
      'image.height': isTurned ? width : height,
    }),
    ...exactly('exif', {
      'image.takenAt': takenAt(tags, xmp),
      'image.camera': cameraOf(tags),
      'image.location': locationOf(tags),
    }),
    ...descriptionsIn(tags, xmp),
  };
  return { findings };
}
