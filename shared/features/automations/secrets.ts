import { deleteSecret, MAX_SECRET_BYTES, readSecret, storeSecret } from '../../aws/secrets.ts';
import type { Secret } from '../../contract/secrets.ts';
import type { Services } from '../../core/services.ts';
import { type Config, collection } from '../../model/config/config.ts';
import { isPlainObject } from '../../util/collections.ts';
import { type Fault, invalidField, notFound } from '../../util/errors.ts';
import { quote } from '../../util/text.ts';
import { nowIso } from '../../util/time.ts';
import { failure, fault } from './faults.ts';

interface StoredSecret extends Secret {
  /** Leads to the encrypted value in Parameter Store. */
  reference: string;
}

export const secrets = collection<StoredSecret>('secrets');

const MASK = '[secret]';

export async function putSecret(
  services: Services,
  user: string | null,
  key: string,
  value: string,
): Promise<Secret> {
  if (Buffer.byteLength(value) > MAX_SECRET_BYTES)
    throw invalidField('value', 'too_long', `A secret has at most ${MAX_SECRET_BYTES} bytes.`);
  const secret = { key, updatedAt: nowIso() };
  const reference = await storeSecret(services, value);
  const replaced = await services.config.change(user, (edit) => {
    const existing = edit.find(secrets, key);
    edit.put(secrets, key, { ...secret, reference });
    return existing;
  });
  if (replaced && replaced.reference !== reference) await deleteSecret(services, replaced.reference);
  return secret;
}

export async function removeSecret(services: Services, user: string | null, key: string): Promise<void> {
  const { reference } = await services.config.change(user, (edit) => {
    const existing = edit.find(secrets, key);
    if (!existing) throw notFound(`secret ${quote(key)}`);
    edit.remove(secrets, key);
    return existing;
  });
  await deleteSecret(services, reference);
}

export function secretFaults(field: string, key: string | undefined, config: Config): Fault[] {
  if (key === undefined || config.find(secrets, key)) return [];
  return [
    fault(field, `There is no secret ${quote(key)}. Store it with PUT /v1/secrets/${key}.`, 'unknown_secret'),
  ];
}

/** The secrets that one step has read, which must not reach its logs, errors or result. */
export class RevealedSecrets {
  readonly #services: Services;
  readonly #config: Config;
  readonly #spellings = new Set<string>();

  constructor(services: Services, config: Config) {
    this.#services = services;
    this.#config = config;
  }

  async read(key: string): Promise<string> {
    const stored = this.#config.find(secrets, key);
    if (!stored) throw failure('unknown_secret', `There is no secret ${quote(key)}.`);
    const value = await readSecret(this.#services, stored.reference);
    const encoded = [
      JSON.stringify(value).slice(1, -1),
      encodeURIComponent(value),
      Buffer.from(value).toString('base64'),
    ];
    for (const spelling of [value, ...encoded]) this.#spellings.add(spelling);
    return value;
  }

  /** The secrets whose keys appear in a script or a template. Parameter Store is too slow to read them all. */
  async namedIn(source: string): Promise<Record<string, string>> {
    if (!source.includes('secrets')) return {};
    const keys = Object.keys(this.#config.get(secrets)).filter((key) => source.includes(key));
    return Object.fromEntries(await Promise.all(keys.map(async (key) => [key, await this.read(key)])));
  }

  mask(text: string): string {
    const longestFirst = [...this.#spellings].sort((left, right) => right.length - left.length);
    return longestFirst.reduce((masked, spelling) => masked.replaceAll(spelling, MASK), text);
  }

  maskValue<T>(value: T): T {
    if (this.#spellings.size === 0) return value;
    if (typeof value === 'string') return this.mask(value) as T;
    if (Array.isArray(value)) return value.map((entry) => this.maskValue(entry)) as T;
    if (!isPlainObject(value)) return value;
    const entries = Object.entries(value).map(([key, entry]) => [this.mask(key), this.maskValue(entry)]);
    return Object.fromEntries(entries);
  }
}
