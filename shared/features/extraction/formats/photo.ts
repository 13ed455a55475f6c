import exifr from 'exifr';
import { imageSize } from 'image-size';
import { exactly, type Reading } from '../findings.ts';
import { tidy } from '../text/layout.ts';

type Tags = Record<string, unknown>;

/** EXIF gives the time on the camera's clock. Only newer cameras add their zone. */
function takenAt(tags: Tags): string | undefined {
  const written = String(tags.DateTimeOriginal ?? tags.CreateDate);
  const [, year, month, day, time] =
    /^([12]\d{3})[:-](\d\d)[:-](\d\d)[ T](\d\d:\d\d:\d\d)/.exec(written) ?? [];
  const zone = /^[+-]\d\d:\d\d$/.exec(String(tags.OffsetTimeOriginal))?.[0] ?? '';
  const local = `${year}-${month}-${day}T${time}`;
  return Number.isNaN(Date.parse(local)) ? undefined : `${local}${zone}`;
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
  const parsing = exifr.parse(exifSource(Buffer.from(bytes), type), { reviveValues: false });
  const tags: Tags = (await parsing.catch(() => undefined)) ?? {};
  const isTurned = orientation > 4;
  const findings = {
    ...exactly('image', {
      'image.width': isTurned ? height : width,
      'image.height': isTurned ? width : height,
    }),
    ...exactly('exif', {
      'image.takenAt': takenAt(tags),
      'image.camera': cameraOf(tags),
      'image.location': locationOf(tags),
    }),
  };
  return { findings };
}
