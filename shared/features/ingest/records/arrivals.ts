import type { Services } from '../../../core/services.ts';
import { placeOf } from '../../../model/files/paths.ts';
import type { FileRecord } from '../../../model/files/record.ts';
import { carryGrants } from './attachments.ts';
import { writeWithFingerprints } from './fingerprints.ts';
import type { Arrival } from './pointers.ts';
import { type Occupant, repoint } from './pointers.ts';

/** Brings a file or a tombstone to a vacant path. Answers whether it came: it may have changed meanwhile. */
export async function bringTo(
  services: Services,
  occupant: Occupant,
  { id, version }: FileRecord,
  change: Omit<Arrival, 'version'>,
): Promise<boolean> {
  const arrival = { ...change, version };
  const pointer = await repoint(services, occupant, { id, arrival });
  if (!pointer) return false;
  return finishArrival(services, { ...occupant, pointer, arriving: { id, arrival } });
}

export async function finishArrival(services: Services, occupant: Occupant): Promise<boolean> {
  const { place, arriving } = occupant;
  const before = arriving && (await services.files.get(arriving.id));
  if (!before || before.version !== arriving.arrival.version) return false;

  const { author, event, details, facts: object, ignored, copyOf } = arriving.arrival;
  const facts = { ...object, ...placeOf(place), ignored, deletedAt: undefined, missingSince: undefined };
  const { outcome } = await writeWithFingerprints(
    services,
    before,
    { ...before, ...facts },
    {
      id: before.id,
      author,
      includeDeleted: true,
      plan: ({ version }) => (version === before.version ? { event, details, facts, copyOf } : undefined),
    },
  );
  if (outcome === 'unchanged') return false;
  if (before.kind === 'file' && !before.deletedAt) await carryGrants(services, author, before, place);
  await repoint(services, occupant, before.id);
  return true;
}
