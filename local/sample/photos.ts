import sharp from 'sharp';
import { DAY, HOUR } from '../../shared/util/time.ts';
import { landscape, MOODS } from './landscapes.ts';
import { Dice } from './random.ts';

const SPOTS = [
  { name: 'lofoten', lat: 68.2, lng: 13.6 },
  { name: 'dolomites', lat: 46.5, lng: 11.9 },
  { name: 'tatras', lat: 49.2, lng: 20.1 },
  { name: 'hakone', lat: 35.2, lng: 139.0 },
];

export interface Photo {
  spot: string;
  mood: string;
  content(): Promise<Buffer>;
}

function degrees(angle: number): string {
  return `${Math.round(angle * 100)}/100 0/1 0/1`;
}

/** A drawn landscape as a JPEG, with a camera, a time and a place in its Exif data. */
export function photo(index: number, today: number): Photo {
  const spot = SPOTS[index % SPOTS.length] as (typeof SPOTS)[number];
  const mood = MOODS[index % MOODS.length] as (typeof MOODS)[number];
  const content = (): Promise<Buffer> => {
    const dice = new Dice(`photo ${index}`);
    const taken = new Date(today - dice.between(5, 300) * DAY + dice.between(6, 19) * HOUR);
    const time = taken.toISOString().slice(0, 19).replace('T', ' ').replaceAll('-', ':');
    const frame = index % 6 === 5 ? { width: 1080, height: 1440 } : { width: 1620, height: 1080 };
    return sharp(Buffer.from(landscape(dice, frame, mood)))
      .withExif({
        IFD0: { Model: dice.pick(['Kestrel X2', 'Kestrel Mini', 'Osprey 7']) },
        IFD2: { DateTimeOriginal: time, OffsetTimeOriginal: '+00:00' },
        IFD3: {
          GPSLatitudeRef: 'N',
          GPSLatitude: degrees(spot.lat),
          GPSLongitudeRef: 'E',
          GPSLongitude: degrees(spot.lng),
        },
      })
      .jpeg({ quality: 88 })
      .toBuffer();
  };
  return { spot: spot.name, mood: mood.name, content };
}
