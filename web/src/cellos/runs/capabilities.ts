import { boundedMemo } from '../../lib/memo.ts';
import { listOf, plural } from '../../lib/words.ts';
import { booleanOf, type JsonObject, textOf } from '../json.ts';

/** The Linux capabilities that reach beyond a container, gravest first, with their bits from capabilities(7). */
const GRAVE = Object.entries({
  CAP_SYS_ADMIN: 21,
  CAP_SYS_MODULE: 16,
  CAP_NET_ADMIN: 12,
  CAP_SYS_PTRACE: 19,
  CAP_SYS_RAWIO: 17,
  CAP_DAC_READ_SEARCH: 2,
  CAP_BPF: 39,
  CAP_PERFMON: 38,
  CAP_SYS_BOOT: 22,
  CAP_SYS_TIME: 25,
  CAP_MAC_ADMIN: 33,
  CAP_MAC_OVERRIDE: 32,
});

/** Container runtimes grant these by default, so they are named but raise no warning. */
const NOTABLE = Object.entries({ CAP_DAC_OVERRIDE: 1, CAP_SETUID: 7, CAP_NET_RAW: 13 });

export interface Capabilities {
  /** Completes "holds …". */
  words: string;
  isGrave: boolean;
}

function decode(hex: string): Capabilities {
  const bits = [...BigInt(`0x${hex}`).toString(2)].reverse();
  const namesIn = (table: [string, number][]): string[] =>
    table.filter(([, bit]) => bits[bit] === '1').map(([name]) => name);
  const total = bits.filter((bit) => bit === '1').length;
  const grave = namesIn(GRAVE);
  const named = [...grave, ...namesIn(NOTABLE)].slice(0, 4);
  const all = total === 0 ? 'no capabilities' : plural(total, 'capability', 'capabilities');
  const words =
    named.length === 0 ? all : `${all}${total > named.length ? ', among them' : ':'} ${listOf(named, 4)}`;
  return { words, isGrave: grave.length > 0 };
}

const ROOT: Capabilities = { words: 'root’s capabilities', isGrave: true };

const MOST_KNOWN = 100;
const once = boundedMemo<Capabilities>(MOST_KNOWN);

/** The supervisor's capabilities. `privileged` is only a fallback, since it is false for root on a current kernel. */
export function capabilitiesOf({ capEff, privileged }: JsonObject): Capabilities | undefined {
  const hex = /^(?:0x)?([\da-f]{1,16})$/i.exec(textOf(capEff) ?? '')?.[1];
  if (hex) return once(hex, () => decode(hex));
  return booleanOf(privileged) ? ROOT : undefined;
}
