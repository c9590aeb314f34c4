/** The term `runs:12,40..77`, which picks runs by the `seq` of their first events. */

import { weakMemo } from '../../lib/memo.ts';
import { Ranges } from '../log/ranges.ts';
import { type Term, term } from './tree.ts';
import { valueError } from './values.ts';

/** A term that matches `wanted` and nothing else of `among`. Neighbours in `among` are written as one range. */
export function runNumbersTerm(wanted: readonly number[], among?: readonly number[]): Term {
  const isWanted = new Set(wanted);
  const ranges: [from: number, to: number][] = [];
  let open: [number, number] | undefined;
  for (const seq of Float64Array.from(among ?? wanted).sort()) {
    if (!isWanted.has(seq)) open = undefined;
    else if (open && among) open[1] = seq;
    else {
      open = [seq, seq];
      ranges.push(open);
    }
  }
  return term('runs', ranges.map(([from, to]) => (from === to ? from : `${from}..${to}`)).join());
}

/** Cached by term, since a long list is tested against every chunk of runs. Throws QueryError. */
export const runNumbersTest = weakMemo((of: Term): ((seq: number) => boolean) => {
  const ranges = new Ranges();
  for (const part of of.value.split(',')) {
    const [, from, to = from] = /^(\d+)(?:\.\.(\d+))?$/.exec(part) ?? [];
    if (from === undefined) throw valueError('Runs’ numbers should stand here, as in 12,40..77', of);
    ranges.add({ from: Number(from), to: Number(to) });
  }
  return (seq) => ranges.at(seq) !== undefined;
});
