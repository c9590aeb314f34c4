import { Allowlist } from '../../../cellos/network/allowlist.ts';
import type { Policy } from '../../../cellos/network/policy.ts';
import {
  type Rules,
  type Ruling,
  type Shortfall,
  type Trial,
  tryRules,
} from '../../../cellos/network/trial.ts';
import { weakMemo } from '../../../lib/memo.ts';
import { cached } from '../../state/cache.ts';
import type { Context } from '../../state/context.ts';
import type { Store } from '../../state/store.ts';
import { headOf, type Trace, type TraceHead, tracesOf } from './traces.ts';

/** One hostname in one run that the policy would have objected to. */
export interface Affected extends TraceHead {
  /** The first `SHOWN_RULINGS` of the DNS answers that the policy objects to. `flagged` counts all of them. */
  rulings: Ruling[];
  flagged: number;
  smallestCap: number;
  shortfalls: Shortfall[];
  /** The allowlist has no entry for the hostname, and so allows it nothing. */
  isShutOut: boolean;
}

export interface TrialAnswer {
  answers: number;
  flagged: number;
  /** Answers from which the policy would have dropped an address. */
  trimmed: number;
  cells: number;
  smallestCap: number;
  /** The newest few. */
  affected: Affected[];
  affectedCount: number;
  /** For each reason why recorded answers may be incomplete: how many traces have it, and the first few of them. */
  shortfalls: Partial<Record<Shortfall, { count: number; examples: TraceHead[] }>>;
  ignoredEntries: string[];
  isPartial: boolean;
}

const SHOWN_TRACES = 30;
const SHOWN_RULINGS = 5;
const SHOWN_EXAMPLES = 3;

function tried(trace: Trace, rules: Rules): Trial {
  const trial = tryRules(trace.hostname, trace.refreshes, rules);
  if (trace.hasGap && !trial.shortfalls.includes('gap')) trial.shortfalls.push('gap');
  return trial;
}

const trialsOf = cached((_, __: Store, policyText: string) => {
  const policy = JSON.parse(policyText) as Policy;
  const rules = { ...policy, allowlist: new Allowlist(policy.allowlist) };
  return { rules, trialOn: weakMemo((trace: Trace) => tried(trace, rules)) };
});

/** Replays the recorded DNS answers under a rebinding policy. `q` selects whole traces, not single events. */
export function policyTrial(context: Context, { q, policy }: { q: string; policy: Policy }): TrialAnswer {
  const { rules, trialOn } = trialsOf(context, context.store, JSON.stringify(policy));
  const { items, isPartial } = tracesOf(context, q);
  const sums = { answers: 0, flagged: 0, trimmed: 0, smallestCap: 0, isPartial };
  const shortfalls: TrialAnswer['shortfalls'] = {};
  const affected: [Trace, Trial][] = [];
  for (const trace of items) {
    const trial = trialOn(trace);
    sums.answers += trial.answers;
    sums.flagged += trial.flagged.length;
    sums.trimmed += trial.flagged.filter(({ dropped }) => dropped.length > 0).length;
    sums.smallestCap = Math.max(sums.smallestCap, trial.smallestCap);
    if (trial.flagged.length > 0) affected.push([trace, trial]);
    for (const kind of trial.shortfalls) {
      shortfalls[kind] ??= { count: 0, examples: [] };
      const shortfall = shortfalls[kind];
      shortfall.count++;
      if (shortfall.examples.length < SHOWN_EXAMPLES) shortfall.examples.push(headOf(trace));
    }
  }
  affected.sort(([a], [b]) => b.seq - a.seq);
  return {
    ...sums,
    shortfalls,
    cells: new Set(affected.map(([{ cell }]) => cell)).size,
    affectedCount: affected.length,
    affected: affected.slice(0, SHOWN_TRACES).map(([trace, trial]) => ({
      ...headOf(trace),
      rulings: trial.flagged.slice(0, SHOWN_RULINGS),
      flagged: trial.flagged.length,
      smallestCap: trial.smallestCap,
      shortfalls: trial.shortfalls,
      isShutOut: rules.allowlist.shutsOut(trace.hostname),
    })),
    ignoredEntries: rules.allowlist.ignored,
  };
}
