import type { Cause } from './causes.ts';
import { numberOf } from './json.ts';

// Reason codes, and the supervisor's free text. Only a text's start is matched, as the rest may quote anything.
const REASONS: readonly (readonly [RegExp, Cause])[] = [
  [/^oom$|^out of memory/i, 'oom'],
  [/^ttl_exceeded$|^(cell )?killed by TTL watchdog/, 'ttl'],
  [/^command timed out/, 'timeout'],
  [/^signal_killed$|^command exited with status -1$/, 'signal'],
  [/^command exited with status/, 'exit'],
  [/^(vmm|init)_crashed$/, 'crash'],
  [/^(boot_failed|kernel_cannot_mount_root)$/, 'boot'],
  [/^in-VM exit bridge:/, 'forced'],
  [/^(seccomp:|CELLOS_CGROUP_PARENT:|cgroup\.procs )/, 'sandbox'],
  [/^(argv\[0\] |CELLOS_RUN_ARGV0_ALLOW_PREFIXES |spec\.run\.argv(\[0\])? is empty)/, 'program'],
  [/^secret revoke:/, 'revoke'],
  [/^(secret|identity) .* unresolvable|^runtime leased broker|^unsupported_identity_kind/, 'secret'],
  [/^start runtime(Leased)?Broker secret delivery/, 'secret'],
  [/^export sink:/, 'exporting'],
  [/^cell destroy:/, 'destroy'],
  [/^(primary|jsonl) sink emit:/, 'sink'],
  // The command had started, and the supervisor lost track of it.
  [/^(spec\.run wait|spawn_blocking) failed/, 'other'],
];

// The prefix with which the reason in `destroyed` repeats the command's `spawnError`, whatever the error was.
const SPAWN = /^command spawn\b:? ?/;

export function causeOfReason(reason: string | undefined): Cause | undefined {
  if (reason === undefined) return undefined;
  const start = reason.slice(0, 300).replace(SPAWN, '');
  return REASONS.find(([pattern]) => pattern.test(start))?.[1] ?? (SPAWN.test(reason) ? 'spawn' : undefined);
}

export function exitCodeIn(reason = ''): number | undefined {
  return numberOf(/^command exited with status (-?\d+)/.exec(reason)?.[1]);
}
