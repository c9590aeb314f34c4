/** From the blocks kept for documentation. They exist only inside the test's namespaces. */
export const API = { name: 'api.example.com', address: '192.0.2.10', port: 443 };
export const RESOLVER = { name: 'resolver.example.com', address: '192.0.2.53', port: 5353 };
export const CELL_ADDRESS = '192.0.2.2';
export const UNASSIGNED = '192.0.2.99';

/** On the cell's own loopback. */
export const DNS_PROXY = '127.0.0.1:53';
export const SNI_PROXY = { host: '127.0.0.1', port: 8443 };

// The supervisor writes each egress rule once for IPv4 and once for IPv6, so nft takes only a name that has both.
export const HOSTS = [API, RESOLVER]
  .map(({ name, address }, at) => `${address} ${name}\n2001:db8::${at + 1} ${name}\n`)
  .join('');

/** The port on which the resolver's address serves the signed zones. */
export const SIGNED_PORT = 5354;
/** A name in a zone that validates, in one that is not signed, and in one whose address was changed after signing. */
export const SIGNED_NAMES = ['api.validated.test', 'api.unsigned.test', 'api.bogus.test'];
export const ANCHORS = 'anchors';
