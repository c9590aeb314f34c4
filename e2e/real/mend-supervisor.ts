import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { CACHE } from './programs.ts';

const SUPERVISOR = 'cellos-supervisor-0.5.1';
const SINK = 'cellos-sink-jetstream-0.5.1';

// Each edit is a file, the text to find, and its replacement.

// As published, the supervisor does not compile on Linux: it calls two functions that it never
// imports, and a field of a Firecracker log line awaits where it may not.
const COMPILE_EDITS = [
  [`${SUPERVISOR}/src/per_flow.rs`, 'cloud_event_v1_network_flow_decision(', 'cellos_core::events::$&'],
  [`${SUPERVISOR}/src/supervisor.rs`, 'linux_subprocess_unshare_flags()', 'crate::linux_isolation::$&'],
  [`${SUPERVISOR}/src/composition.rs`, 'available = bg.pool_available().await,', ''],
] as const;

// It also exits without waiting for the broker, and so often loses a run's last events.
// For the tests that need every one, the sink waits for each acknowledgement.
const ACKNOWLEDGE_EDITS = [
  [
    `${SINK}/src/lib.rs`,
    '.map_err(|e| CellosError::EventSink(format!("jetstream publish: {e}")))?',
    '$&.await$&',
  ],
  [`${SUPERVISOR}/Cargo.toml`, '[dependencies.cellos-sink-jetstream]', `$&\npath = "../${SINK}"`],
] as const;

// Its refresh loads the spec's trust anchors and then validates with the built-in ones, which no test can sign for.
const ANCHOR_EDITS = [
  [
    `${SUPERVISOR}/src/trust_plane_observability.rs`,
    'let anchors = cellos_supervisor::resolver_refresh::TrustAnchors::iana_default();',
    'let anchors = trust_anchors_for_ticker.clone().unwrap_or_else(cellos_supervisor::resolver_refresh::TrustAnchors::iana_default);',
  ],
] as const;

/** The releases that cargo must have unpacked first. */
export const MENDED_RELEASES = [SUPERVISOR, SINK].map((folder) => folder.replace(/-(?=\d)/, '@'));

/** Edits copies of the published source, and returns the supervisor's folder. */
export function mendSupervisor(isLossy: boolean): string {
  const copies = join(CACHE, isLossy ? 'lossy-source' : 'source');
  const registries = join(process.env.CARGO_HOME || join(homedir(), '.cargo'), 'registry/src');
  for (const folder of [SUPERVISOR, SINK]) {
    const original = readdirSync(registries)
      .map((registry) => join(registries, registry, folder))
      .find((path) => existsSync(path));
    if (!original) throw new Error(`cargo has not unpacked ${folder}`);
    cpSync(original, join(copies, folder), { recursive: true });
  }
  for (const [file, published, mended] of [
    ...COMPILE_EDITS,
    ...(isLossy ? [] : [...ACKNOWLEDGE_EDITS, ...ANCHOR_EDITS]),
  ]) {
    const path = join(copies, file);
    writeFileSync(path, readFileSync(path, 'utf8').replaceAll(published, mended));
  }
  return join(copies, SUPERVISOR);
}
