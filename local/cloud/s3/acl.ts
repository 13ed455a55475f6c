import { ACCOUNT } from '../names.ts';
import { AwsError } from '../protocol.ts';
import type { S3Request } from './request.ts';
import type { AclGrant } from './store.ts';
import type { Xml } from './xml.ts';

const OWNER = ACCOUNT.padStart(64, '0');
const GROUPS = 'http://acs.amazonaws.com/groups/global/';
const PERMISSIONS = ['READ', 'READ_ACP', 'WRITE_ACP', 'FULL_CONTROL'];

const ownersGrant: AclGrant = { permission: 'FULL_CONTROL', type: 'id', grantee: OWNER };

const CANNED: Record<string, AclGrant[]> = {
  private: [],
  'bucket-owner-read': [],
  'bucket-owner-full-control': [],
  'public-read': [{ permission: 'READ', type: 'uri', grantee: `${GROUPS}AllUsers` }],
  'authenticated-read': [{ permission: 'READ', type: 'uri', grantee: `${GROUPS}AuthenticatedUsers` }],
};

/** The ACL that a request's headers ask for. It is stored and shown, and lets nobody in. */
export function aclIn(request: S3Request): AclGrant[] | undefined {
  const canned = request.header('x-amz-acl');
  if (canned !== undefined) {
    if (!Object.hasOwn(CANNED, canned)) throw new AwsError(400, 'InvalidArgument', `Unknown ACL ${canned}.`);
    return [ownersGrant, ...(CANNED[canned] ?? [])];
  }
  const grants = PERMISSIONS.flatMap((permission) => {
    const header = request.header(`x-amz-grant-${permission.toLowerCase().replace('_', '-')}`) ?? '';
    return Array.from(header.matchAll(/(id|uri)="?([^",\s]+)/g), ([, type = '', grantee = '']) => ({
      permission,
      type,
      grantee,
    }));
  });
  return grants.length > 0 ? grants : undefined;
}

export function describeAcl(grants: AclGrant[] = [ownersGrant]): Xml {
  const describe = ({ permission, type, grantee }: AclGrant): Xml => ({
    Grantee: type === 'id' ? { ID: grantee } : { URI: grantee },
    Permission: permission,
  });
  return { Owner: { ID: OWNER }, AccessControlList: { Grant: grants.map(describe) } };
}
