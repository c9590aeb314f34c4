import { randomUUID } from 'node:crypto';
import { type CloudEvent, cloudEvent, type NewId, supervisorTime } from './cloud-event.ts';
import type { JsonObject } from './json.ts';
import { declareNetwork, exportArtifact, finishCommand, type Script, setUp, tearDown } from './run-steps.ts';
import { hashesOf } from './spec-hashes.ts';

/** Every run has this id unless its supervisor is given another. */
export const DEFAULT_RUN_ID = 'run-local-001';

const NO_CORRELATION = {
  platform: null,
  externalRunId: null,
  externalJobId: null,
  tenantId: null,
  labels: null,
};

export interface Secret {
  name: string;
  delivery: 'env' | 'runtimeLeasedBroker';
  /** `unresolvable` ends the run before it starts; `unrevoked` leaves out the revocation. */
  fate?: 'unresolvable' | 'unrevoked';
  /** Named in `secretRefs` and not as an identity, so it has no events of its own. */
  isPlain?: boolean;
}

export interface Run {
  cellId: string;
  specId?: string;
  runId?: string;
  /** When set-up begins, in epoch milliseconds; now by default. */
  at?: number;
  durationMs?: number;
  ttlSeconds?: number;
  argv?: string[];
  exitCode?: number;
  /** How the run ends if not by exiting; `running` stops after the command is spawned. */
  ending?: 'running' | 'oom' | 'ttl' | 'forced';
  /** Leaves out boot digests and network rules, as the stub backend does. */
  stub?: boolean;
  /** Host names it may reach on port 443. */
  egress?: string[];
  secret?: Secret;
  artifact?: { name: string; error?: string };
  correlation?: JsonObject;
  newId?: NewId;
  /** The milliseconds from one event to the next, where nothing is waited for; 2 by default. */
  stepMs?: () => number;
}

/** Every event of one run, in the order of cellos-supervisor 0.5.1. */
export function runEvents(options: Run): CloudEvent[] {
  const { cellId, specId = cellId, runId = DEFAULT_RUN_ID, newId = randomUUID } = options;
  const { argv = ['/usr/bin/true'], durationMs = 1000, egress = [], ttlSeconds = 900 } = options;
  const correlation = options.correlation && { ...NO_CORRELATION, ...options.correlation };
  const events: CloudEvent[] = [];
  const { at = Date.now(), stepMs = () => 2 } = options;
  // With fractional steps, the first event gets a fractional time too.
  let elapsed = stepMs() % 1;
  const script: Script = {
    run: { ...options, argv, durationMs, egress, ttlSeconds, newId, stepMs },
    hashes: hashesOf(options),
    time: () => supervisorTime(at, elapsed),
    wait: (ms) => {
      elapsed += ms;
    },
    emit: (kind, data, afterMs = stepMs()) => {
      elapsed += afterMs;
      const event = cloudEvent(kind, { cellId, specId, runId, correlation, ...data }, at, newId);
      event.time = script.time();
      events.push(event);
      return event;
    },
  };

  declareNetwork(script);
  const setUpResult = setUp(script);
  if (setUpResult.reason) tearDown(script, setUpResult);
  else if (options.ending !== 'running') {
    tearDown(script, exportArtifact(script, { ...setUpResult, ...finishCommand(script) }));
  }
  return events;
}
