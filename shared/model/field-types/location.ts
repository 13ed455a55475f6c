import type { FieldOf } from '../../contract/fields.ts';
import { isPlainObject } from '../../util/collections.ts';
import { quote } from '../../util/text.ts';
import { BadValue } from '../values/bad-value.ts';
import type { FieldType } from './field-type.ts';

export type Location = { lat: number; lng: number };

const PAIR = /^\s*([+-]?\d{1,3}(?:\.\d+)?)\s*,\s*([+-]?\d{1,3}(?:\.\d+)?)\s*$/;

function readPair(input: unknown): unknown[] {
  if (typeof input === 'string') return PAIR.exec(input)?.slice(1).map(Number) ?? [];
  return isPlainObject(input) && Object.keys(input).length === 2 ? [input.lat, input.lng] : [];
}

export const locationType: FieldType<FieldOf<'location'>, Location> = {
  parse(input) {
    const [lat, lng] = readPair(input);
    if (typeof lat !== 'number' || typeof lng !== 'number') {
      throw new BadValue(
        'wrong_type',
        `Expected { "lat": 52.5, "lng": 13.4 } or "52.5,13.4", not ${quote(input)}.`,
      );
    }
    if (!(Math.abs(lat) <= 90 && Math.abs(lng) <= 180)) {
      throw new BadValue(
        'out_of_range',
        `Use a lat from -90 to 90 and a lng from -180 to 180, not ${lat},${lng}.`,
      );
    }
    return { lat: lat + 0, lng: lng + 0 };
  },
  jsonSchema: () => ({
    type: 'object',
    properties: {
      lat: { type: 'number', minimum: -90, maximum: 90 },
      lng: { type: 'number', minimum: -180, maximum: 180 },
    },
    required: ['lat', 'lng'],
  }),
};
