import { BlockList, isIP } from 'node:net';

function listOf(ranges: string[]): BlockList {
  const list = new BlockList();
  for (const range of ranges) {
    const [network = '', bits] = range.split('/');
    list.addSubnet(network, Number(bits), isIP(network) === 6 ? 'ipv6' : 'ipv4');
  }
  return list;
}

/** Where clouds hand out credentials. A list of IPv4 ranges also matches their IPv4-mapped forms. */
const LINK_LOCAL = listOf(['169.254.0.0/16', 'fe80::/10', 'fd00:ec2::/32']);

const PRIVATE_V4 = listOf([
  ...['0.0.0.0/8', '10.0.0.0/8', '100.64.0.0/10', '127.0.0.0/8', '172.16.0.0/12'],
  ...['192.0.0.0/24', '192.168.0.0/16', '198.18.0.0/15', '224.0.0.0/3'],
]);

const GLOBAL_V6 = listOf(['2000::/3']);

/** Teredo and 6to4, which can wrap any IPv4 address. */
const TUNNELS = listOf(['2001::/32', '2002::/16']);

export function classifyAddress(address: string): 'public' | 'private' | 'link-local' {
  const bare = address.replace(/%.*$/, '');
  if (isIP(bare) === 0) return 'private';
  const family = isIP(bare) === 6 ? 'ipv6' : 'ipv4';
  if (LINK_LOCAL.check(bare, family)) return 'link-local';
  const isPublic =
    family === 'ipv4'
      ? !PRIVATE_V4.check(bare)
      : GLOBAL_V6.check(bare, family) && !TUNNELS.check(bare, family);
  return isPublic ? 'public' : 'private';
}
