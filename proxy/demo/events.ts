import { randomUUID } from 'node:crypto';
import { type CloudEvent, cloudEvent, type NewId } from './cloud-event.ts';
import type { JsonObject } from './json.ts';
import { declareNetwork, exportArtifact, finishCommand, type Script, setUp, tearDown } from './run-steps.ts';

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
}

/** Every event of one run, in the order of cellos-supervisor 0.5.1. */
export function runEvents(options: Run): CloudEvent[] {
  const { cellId, specId = cellId, runId = 'run-local-001', newId = randomUUID } = options;
  const { argv = ['/usr/bin/true'], durationMs = 1000, egress = [], ttlSeconds = 900 } = options;
  const correlation = options.correlation && { ...NO_CORRELATION, ...options.correlation };
  const events: CloudEvent[] = [];
  let now = options.at ?? Date.now();
  const script: Script = {
    run: { ...options, argv, durationMs, egress, ttlSeconds, newId },
    now: () => now,
    wait: (ms) => {
      now += ms;
    },
    emit: (kind, data, afterMs = 2) => {
      now += afterMs;
      const event = cloudEvent(kind, { cellId, specId, runId, correlation, ...data }, now, newId);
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
