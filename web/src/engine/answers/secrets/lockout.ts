import { type Run, timeOfRun } from '../../../cellos/runs/run.ts';
import type { SecretUse } from '../../../cellos/runs/secret-use.ts';
import { LOCKED_OUT, LOGIN_DENIED, LOGIN_REFUSED, secretFailureOf } from '../../../cellos/secret-failure.ts';
import { weakMemo } from '../../../lib/memo.ts';
import type { Context } from '../../state/context.ts';

// Vault's defaults. The same 15 minutes end a lockout, and reset the count of refused logins.
const LOCKOUT_THRESHOLD = 5;
const LOCKOUT_MS = 15 * 60_000;

const causeOf = ({ reason }: Pick<Run, 'reason'>): string | undefined => secretFailureOf(reason)?.cause;

/** Runs whose login failed, or that never started and lost their reason. */
const mayHaveFailedLogin = (run: Run): boolean =>
  run.cause === 'setup' || (run.cause === 'secret' && secretFailureOf(run.reason)?.outage === 'vault-login');

/** The runs whose login was denied soon after enough refused ones to lock the role out. */
export function lockedOutAmong(runs: readonly Run[]): Run[] {
  const lockedOut: Run[] = [];
  let [attempts, refusedAt] = [0, -Infinity];
  for (const run of runs.filter(mayHaveFailedLogin).sort((a, b) => a.lastSeq - b.lastSeq)) {
    const [time = Number.NaN, cause] = [timeOfRun(run), causeOf(run)];
    if (time - refusedAt > LOCKOUT_MS) attempts = 0;
    if (cause === LOGIN_REFUSED) refusedAt = time;
    if (cause !== LOGIN_DENIED) attempts++;
    else if (attempts >= LOCKOUT_THRESHOLD) lockedOut.push(run);
  }
  return lockedOut;
}

const candidatesIn = weakMemo((runs: readonly Run[]) => runs.filter(mayHaveFailedLogin));

/** Rewords the failure of each use whose denied login was probably a lockout. */
export function withInferences<Use extends SecretUse>(context: Context, uses: readonly Use[]): Use[] {
  const isDenied = ({ failed }: Use): boolean => failed !== undefined && causeOf(failed) === LOGIN_DENIED;
  if (!uses.some(isDenied)) return [...uses];
  const candidates = context.runs().flatMap(candidatesIn);
  const lockedOut = new Set(lockedOutAmong(candidates).map(({ firstSeq }) => firstSeq));
  return uses.map((use) =>
    use.failed && lockedOut.has(use.runSeq) ? { ...use, failed: { ...use.failed, words: LOCKED_OUT } } : use,
  );
}
