import { shellWord } from '../../lib/words.ts';
import type { Numbered } from '../event.ts';
import { numberOf, objectOf, REDACTED, textOf } from '../json.ts';
import { maskedClip } from '../masking.ts';
import { type Evidence, evidenceOf } from './evidence.ts';

export interface RunPhase {
  name: 'set-up' | 'command' | 'export' | 'teardown';
  from: number | undefined;
  to: number | undefined;
  /** The event that ended the phase. Undefined while the phase goes on, or if its end was not seen. */
  endSeq: number | undefined;
  hasFailed: boolean;
}

export interface RunStory {
  phases: RunPhase[];
  command: string | undefined;
  /** The code that was reported, which is made up if the end was forced. */
  reportedExitCode: number | undefined;
  ending: 'clean' | 'forced' | undefined;
  ttlSeconds: number | undefined;
  evidence: Evidence[];
  /** Whether the `started` event was seen. Without it, empty `evidence` does not mean that the run was not isolated. */
  sawStart: boolean;
}

function commandOf(argv: unknown): string | undefined {
  if (!Array.isArray(argv) || argv.length === 0) return undefined;
  if (argv[0] === REDACTED) return REDACTED;
  const words = argv.map((word) => (typeof word === 'string' ? shellWord(word) : '?'));
  return maskedClip(words.join(' '), 2000);
}

/** `events` are one run's, in order. `prelude`, the admission and host events before it, adds only to `evidence`. */
export function storyOf(events: readonly Numbered[], prelude: readonly Numbered[] = []): RunStory {
  const find = (kind: string): Numbered | undefined => events.find(({ event }) => event.kind === kind);
  const started = find('lifecycle.v1.started');
  const spawned = find('observability.v1.process_spawned');
  const completed = find('command.v1.completed');
  const failed = find('lifecycle.v1.failed');
  const destroyed = find('lifecycle.v1.destroyed');
  const exports = events.filter(({ event }) => event.kind.startsWith('export.'));
  const end = objectOf(destroyed?.event.data);
  const exit = objectOf(completed?.event.data);

  const phases: RunPhase[] = [];
  const add = (name: RunPhase['name'], from?: Numbered, to?: Numbered, hasFailed = false): void => {
    if (from ?? to)
      phases.push({ name, from: from?.event.time, to: to?.event.time, endSeq: to?.seq, hasFailed });
  };
  const launched = spawned ?? started;
  const stopped = completed ?? failed;
  const opened = events[0]?.event.kind.match(/pool_checkout|network_scope|materialized|started/)
    ? events[0]
    : undefined;
  if (opened && opened !== launched) {
    const setUpEnd = launched ?? failed ?? destroyed;
    add('set-up', opened, setUpEnd, !launched && (failed !== undefined || end.outcome === 'failed'));
  }
  if (launched || completed) {
    const hasFailed =
      Boolean(failed ?? exit.spawnError ?? numberOf(exit.exitCode)) || end.terminalState === 'forced';
    add('command', launched, stopped ?? destroyed, hasFailed);
  }
  if (exports.length > 0) {
    add(
      'export',
      stopped,
      exports.at(-1),
      exports.some(({ event }) => event.kind.endsWith('.failed')),
    );
  }
  const beforeTeardown = exports.at(-1) ?? stopped;
  if (beforeTeardown) add('teardown', beforeTeardown, destroyed);

  return {
    phases,
    command: commandOf(exit.argv) ?? textOf(spawned?.event.data.program),
    reportedExitCode: numberOf(exit.exitCode),
    ending: end.terminalState === 'clean' || end.terminalState === 'forced' ? end.terminalState : undefined,
    ttlSeconds: numberOf((started ?? destroyed)?.event.data.ttlSeconds),
    evidence: evidenceOf([...prelude, ...events]),
    sawStart: started !== undefined,
  };
}
