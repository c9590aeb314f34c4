import type { Run } from '../../../cellos/runs/run.ts';
import type { VerdictLine } from '../../../cellos/verdict/verdict.ts';
import { joined } from '../../../lib/lists.ts';
import { cached } from '../../state/cache.ts';
import type { Context } from '../../state/context.ts';
import { examine } from '../runs/detail.ts';
import { passesIn } from '../runs/tallies.ts';

const FEWEST_SAMPLED = 10;
const MOST_SAMPLED = 40;
const MOST_ASIDES = 20;
/** The lines of a run's verdict that depend on how hosts are set up, and so can be the same for all runs. */
const OF_THE_HOSTS: readonly VerdictLine['topic'][] = ['Isolation', 'Network'];

export interface UsualWarnings {
  texts: string[];
  sampled: number;
}

const warningsOf = cached((context, { firstSeq }: Run): string[] => {
  const loaded = context.store.cells.runBeginningAt(firstSeq);
  return (loaded ? examine(context, loaded, MOST_ASIDES).verdict : [])
    .filter(({ topic }) => OF_THE_HOSTS.includes(topic))
    .flatMap(({ remarks }) => remarks.flatMap(({ tone, text }) => (tone === 'warn' ? text : [])));
});

/** The isolation and network warnings that all of a sample of passed runs have. Reading all would take seconds. */
export function usualWarnings(context: Context): UsualWarnings {
  const passes = joined(context.runs().map(passesIn));
  if (passes.length < FEWEST_SAMPLED) return { texts: [], sampled: 0 };
  // A power of two, so that the sampled runs, whose warnings are cached, seldom change as runs are added.
  const step = 2 ** Math.ceil(Math.log2(Math.max(1, passes.length / MOST_SAMPLED)));
  const sample = Array.from({ length: Math.ceil(passes.length / step) }, (_, index) =>
    warningsOf(context, passes[index * step] as Run),
  );
  const texts = sample.reduce((common, own) => common.filter((text) => own.includes(text)));
  return { texts, sampled: sample.length };
}
