import type { Numbered } from './event.ts';
import { REDACTED, textOf } from './json.ts';
import { clip } from './words.ts';

export interface Evidence {
  what: string;
  value: string;
  seq: number;
  /** False for a fact that speaks against isolation. */
  isolates: boolean;
}

const DIGESTS = {
  kernelDigestSha256: 'Kernel digest',
  rootfsDigestSha256: 'Root file system digest',
  firecrackerDigestSha256: 'Firecracker digest',
};

function evidenceIn({ seq, event: { kind, data } }: Numbered): Evidence[] {
  const fact = (what: string, value: string, isolates: boolean): Evidence[] => [
    { what, value, seq, isolates },
  ];
  if (kind === 'lifecycle.v1.started') {
    return Object.entries(DIGESTS).flatMap(([key, what]) => {
      const digest = data[key] === REDACTED ? REDACTED : textOf(data[key]);
      return digest === undefined ? [] : fact(what, clip(digest, 80), true);
    });
  }
  if (kind === 'observability.v1.network_enforcement' && typeof data.nftRulesApplied === 'boolean') {
    return fact('Network rules', data.nftRulesApplied ? 'applied' : 'not applied', data.nftRulesApplied);
  }
  if (kind === 'observability.v1.container_security' && data.privileged === true) {
    return fact('Supervisor', 'runs with every capability', false);
  }
  if (kind === 'lifecycle.v1.destroyed' && data.terminalState === 'clean') {
    return fact('Exit report', 'authenticated from inside a virtual machine', true);
  }
  return [];
}

/** What one run's events, all of them and in order, show for and against its isolation. */
export function evidenceOf(events: readonly Numbered[]): Evidence[] {
  return events.flatMap(evidenceIn);
}
