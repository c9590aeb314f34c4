import ipaddr from 'ipaddr.js';
import { pushTo } from '../../lib/lists.ts';

type Address = ipaddr.IPv4 | ipaddr.IPv6;
type Network = [base: Address, bits: number];

// ipaddr.js also takes octal, hex, short forms and zones. These patterns refuse them, as the supervisor does.
const V4 = /^(0|[1-9]\d{0,2})(\.(0|[1-9]\d{0,2})){3}$/;
const V6 = /^[\da-f]{0,4}(:[\da-f]{0,4}){2,8}$/i;
const STRAY_COLON = /^:[^:]|[^:]:$|:::/;

function addressOf(text: string): Address | undefined {
  if (V4.test(text)) return ipaddr.IPv4.isValid(text) ? ipaddr.IPv4.parse(text) : undefined;
  // An IPv4 tail is rewritten in hex, because ipaddr.js reads ::1.2.3.4 as ::ffff:1.2.3.4.
  const hex = text.replace(/(?<=:)[\d.]+\.\d+$/, (tail) => {
    const embedded = addressOf(tail);
    return embedded instanceof ipaddr.IPv4
      ? embedded.toIPv4MappedAddress().toNormalizedString().split(':').slice(6).join(':')
      : tail;
  });
  const isWellFormed = V6.test(hex) && !STRAY_COLON.test(hex) && hex.split(':').filter(Boolean).length <= 8;
  return isWellFormed && ipaddr.IPv6.isValid(hex) ? ipaddr.IPv6.parse(hex) : undefined;
}

function networkOf(text: string): Network | undefined {
  const [, start, prefix] = /^([^/]+)\/(\d{1,3})$/.exec(text) ?? [];
  // In a network, unlike in an address, the supervisor reads 010 as ten.
  const unpadded = start?.replace(/(?<![\da-f])\d{2,3}(?=\.)|(?<=\.)\d{2,3}$/gi, (octet) =>
    String(Number(octet)),
  );
  const base = addressOf(unpadded ?? text);
  const width = base?.kind() === 'ipv4' ? 32 : 128;
  const bits = Number(prefix ?? width);
  return base && bits <= width && (prefix?.length ?? 0) <= String(width).length ? [base, bits] : undefined;
}

/** `responseIpAllowlist`, whose entries are `hostname:address` or `hostname:network/bits`. */
export class Allowlist {
  /** Malformed entries. The supervisor skips them silently, yet they switch the allowlist on. */
  readonly ignored: string[] = [];
  readonly #networks = new Map<string, Network[]>();
  readonly #isOn: boolean;

  constructor(entries: readonly string[]) {
    this.#isOn = entries.length > 0;
    for (const entry of entries) {
      const colon = entry.indexOf(':');
      const hostname = entry.slice(0, colon);
      const network = colon === -1 ? undefined : networkOf(entry.slice(colon + 1).trim());
      if (!network) this.ignored.push(entry);
      else pushTo(this.#networks, hostname, network);
    }
  }

  /** Whether every address of the hostname is refused, because the allowlist has entries but no valid one for it. */
  shutsOut(hostname: string): boolean {
    return this.#isOn && !this.#networks.has(hostname);
  }

  allows(hostname: string, text: string): boolean {
    if (!this.#isOn) return true;
    const networks = this.#networks.get(hostname) ?? [];
    const address = networks.length > 0 ? addressOf(text) : undefined;
    return networks.some(([base, bits]) => address?.kind() === base.kind() && address.match(base, bits));
  }
}
