import { ADMITTED, NO_CEILING } from '../catalogue/authority.ts';
import { troubleOf, typeOf } from '../catalogue/catalogue.ts';
import { BASELINE, missingControlsOf } from '../catalogue/host.ts';
import { because, led, word } from '../catalogue/phrases.ts';
import type { CellosEvent, Numbered } from '../event.ts';
import { booleanOf, type JsonObject } from '../json.ts';
import { maskedClip } from '../masking.ts';
import { capabilitiesOf } from './capabilities.ts';

/** A fact about a run's isolation. With neither `isolates` nor `warns`, it hints at a sandbox but proves none. */
export interface Evidence {
  what: string;
  value: string;
  seq: number;
  isolates: boolean;
  /** The fact speaks against isolation, or a check was skipped. A warning does not fail the run. */
  warns: boolean;
}

type Fact = Omit<Evidence, 'seq'>;

const proof = (what: string, value: string): Fact[] => [{ what, value, isolates: true, warns: false }];
const hint = (what: string, value: string): Fact[] => [{ what, value, isolates: false, warns: false }];
const warning = (what: string, value: string): Fact[] => [{ what, value, isolates: false, warns: true }];

const DIGESTS = Object.entries({
  kernelDigestSha256: 'Kernel digest',
  rootfsDigestSha256: 'Root file system digest',
  firecrackerDigestSha256: 'Firecracker digest',
});

function digestsOf(data: JsonObject): Fact[] {
  return DIGESTS.flatMap(([key, what]) => (word(data[key], '') ? proof(what, word(data[key], '')) : []));
}

/** No field names the backend, so it is inferred from the run's events. */
interface Backend {
  /** The run was in a Firecracker virtual machine, as shown by boot digests, which no other backend reports. */
  isMachine: boolean;
  /** Firecracker or gVisor ran the command, and not the supervisor itself. */
  isSandbox: boolean;
}

function backendOf(events: readonly Numbered[]): Backend {
  const has = (kind: string, test: (data: JsonObject) => boolean): boolean =>
    events.some(({ event }) => event.kind === kind && test(event.data));
  const isMachine = has('lifecycle.v1.started', (data) => digestsOf(data).length > 0);
  const isSandbox =
    isMachine ||
    has('firecracker.v1.pool_checkout', () => true) ||
    has(
      'lifecycle.v1.destroyed',
      ({ terminalState }) => terminalState === 'clean' || terminalState === 'forced',
    );
  return { isMachine, isSandbox };
}

function network({ nftRulesApplied: applied }: JsonObject, { isMachine, isSandbox }: Backend): Fact[] {
  if (booleanOf(applied) === true) return proof('Network rules', 'applied');
  if (booleanOf(applied) !== false) return [];
  // gVisor sends no `network_enforcement`, and Firecracker sets `nftRulesApplied` false only with no network device.
  if (isSandbox)
    return proof('Network', `none: the ${isMachine ? 'virtual machine' : 'sandbox'} had no network device`);
  return warning('Network rules', 'not applied');
}

function exitReport({ terminalState }: JsonObject, { isMachine }: Backend): Fact[] {
  if (terminalState === 'forced') return hint('Exit report', 'none came from the sandbox');
  if (terminalState !== 'clean') return [];
  return isMachine
    ? proof('Exit report', 'authenticated from inside a virtual machine')
    : hint('Exit report', 'came from a sandbox, such as gVisor');
}

function missingProxy(event: CellosEvent): Fact[] {
  const cause = troubleOf(event, typeOf(event));
  if (cause === 'dns-proxy') return warning('DNS proxy', 'did not start, and the cell ran without it');
  if (cause !== 'sni-proxy') return [];
  return warning('SNI proxy', `did not start, and the cell ran without it${because(event.data.ruleRef)}`);
}

function factsIn(event: CellosEvent, backend: Backend): Fact[] {
  const { kind, data } = event;
  switch (kind) {
    case BASELINE: {
      const missing = missingControlsOf(data);
      // A baseline names no host and no run, so only its position in the stream ties it to this run.
      return missing ? warning('Host (inferred)', `lacks ${missing}`) : [];
    }
    case ADMITTED:
      return [
        ...(data.reason === NO_CEILING
          ? warning('Authority ceiling', 'none is configured, so none was checked')
          : []),
        ...(data.enforcementBinding === 'declared-audit'
          ? warning('Egress rules', 'recorded, not enforced: the host is not Linux')
          : []),
      ];
    case 'identity.v1.universal_token_accepted_in_permissive_mode':
      return warning(
        'Token',
        `bound to no parent run, and accepted in permissive mode${led(' for the role ', data.roleRoot)}`,
      );
    case 'firecracker.v1.pool_checkout':
      return backend.isMachine ? [] : hint('Backend', 'Firecracker');
    case 'lifecycle.v1.started':
      return [
        ...digestsOf(data),
        ...(booleanOf(data.derivationVerified) === false
          ? warning('Token', 'its derivation did not verify')
          : []),
      ];
    case 'observability.v1.container_security': {
      const capabilities = capabilitiesOf(data);
      return capabilities?.isGrave ? warning('Supervisor', `holds ${capabilities.words}`) : [];
    }
    case 'observability.v1.network_enforcement':
      return network(data, backend);
    case 'lifecycle.v1.destroyed': {
      const isLeft = troubleOf(event, typeOf(event)) === 'destroy';
      return [
        ...exitReport(data, backend),
        ...(isLeft ? warning('Teardown', 'failed, so the cell may still exist') : []),
      ];
    }
    default:
      return missingProxy(event);
  }
}

/** The evidence for and against a run's isolation. `events` are all of the run's events, in order. */
export function evidenceOf(events: readonly Numbered[]): Evidence[] {
  const backend = backendOf(events);
  const found = new Map<string, Evidence>();
  for (const { seq, event } of events) {
    for (const fact of factsIn(event, backend)) {
      const key = `${fact.what} ${fact.value}`;
      if (!found.has(key)) found.set(key, { ...fact, value: maskedClip(fact.value, 300), seq });
    }
  }
  return [...found.values()];
}
