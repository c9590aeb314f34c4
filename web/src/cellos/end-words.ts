import { CAUSES } from './causes.ts';
import type { Cell } from './cell.ts';
import { tellingPartOf } from './telling-part.ts';

/** How a cell ended, in a few words: "exit 2", "killed: out of memory". */
export function endWords({ state, doubt, cause, exitCode, reason }: Cell): string {
  if (state === 'unknown' && doubt === 'suspect') return 'result not believed';
  if (state === 'unknown' && doubt === 'outcome') return 'ended; result not given';
  if (state === 'unknown' && doubt === 'superseded') return 'probably superseded';
  if (state === 'unknown' && doubt) return doubt === 'overdue' ? 'overdue; no end seen' : 'no end seen';
  const exit = exitCode === undefined ? '' : `exit ${exitCode}`;
  if (cause === undefined || cause === 'exit') return exit || (reason ?? '');
  if (cause === 'other') return reason ?? 'reason not known';
  const { label, killed } = CAUSES[cause];
  if ((cause === 'secret' || cause === 'revoke') && reason) return `${label}: ${tellingPartOf(reason)}`;
  return killed && cause !== 'forced' ? `killed: ${label}` : label;
}
