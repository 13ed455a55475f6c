import { createHmac } from 'node:crypto';
import { functionNames } from '../../shared/app.ts';

export interface Credentials {
  accessKeyId: string;
  secretAccessKey: string;
}

/** The person at the keyboard, with their own S3 tools. */
export const OWNER = 'owner';

const KEY_PREFIX = 'LOCAL';

/** Each function has credentials of its own, so that every call can be traced to a role. */
export class Keyring {
  readonly #secrets = new Map<string, { principal: string; secret: string }>();

  readonly #folderSecret: string;

  constructor(folderSecret: string) {
    this.#folderSecret = folderSecret;
    for (const principal of [OWNER, ...functionNames]) {
      const secret = this.secretFor(principal);
      this.#secrets.set(`${KEY_PREFIX}${principal.toUpperCase()}`, { principal, secret });
    }
  }

  secretFor(purpose: string): string {
    return createHmac('sha256', this.#folderSecret).update(purpose).digest('hex').slice(0, 40);
  }

  credentialsOf(principal: string): Credentials {
    const accessKeyId = `${KEY_PREFIX}${principal.toUpperCase()}`;
    return { accessKeyId, secretAccessKey: this.find(accessKeyId)?.secret ?? '' };
  }

  find(accessKeyId: string): { principal: string; secret: string } | undefined {
    return this.#secrets.get(accessKeyId);
  }
}
