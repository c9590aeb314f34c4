/** Sorts failures that look alike, such as all that exited 1, by what explains them. */

import { groupedBy } from '../../../lib/push-to.ts';
import { FALSE_ALARMS, logChance, type Share } from '../explain/chance.ts';
import { bothOf, type Condition, meets } from './conditions.ts';

/** A run that passed, or that failed in the way in question. */
export interface Outcome {
  job: string;
  /** Its last event. */
  seq: number;
  isFailure: boolean;
  conditions: readonly Condition[];
}

/** Picks the failures of one incident. What it leaves undefined may be anything. */
export interface Rule {
  job?: string;
  condition?: Condition;
  from?: number;
  to?: number;
}

interface Candidate {
  rule: Rule;
  outcomes: readonly Outcome[];
  /** How much better it explains the failures than each job's own rate does, less the cost of naming it. */
  gain: number;
}

export const FEWEST_FAILURES = 3;
const MOST_RULES_ACROSS_JOBS = 6;
const MOST_RULES_OF_A_JOB = 3;
/** The least share of its runs that must fail under a condition, and in a stretch of time alone. */
const LEAST_RATE = 0.25;
const LEAST_RATE_IN_TIME = 0.75;
/** Log-likelihood ratios of a failure and a pass, for a rate of 0.85 against 0.04. */
const [FAILURE_SCORE, PASS_SCORE] = [3, -1.8];
/** What it saves, in log-likelihood, to need no separate explanation for a job. */
const JOB_COST = 2;
const LEAST_GAIN = 1;
/** How rare it must be by chance that runs under other conditions passed in the same stretch. */
const CONCURRENT_CHANCE = Math.log(0.01);

const shareOf = (outcomes: readonly Outcome[]): Share => ({
  had: outcomes.reduce((sum, { isFailure }) => sum + Number(isFailure), 0),
  of: outcomes.length,
});
const less = (all: Share, part: Share): Share => ({ had: all.had - part.had, of: all.of - part.of });
const byJob = (outcomes: readonly Outcome[]): Map<string, Outcome[]> => groupedBy(outcomes, ({ job }) => job);

function logLikelihood({ had, of }: Share): number {
  return had === 0 || had === of ? 0 : had * Math.log(had / of) + (of - had) * Math.log(1 - had / of);
}

/** As `logChance`, and 0 where the set fails no more often than the others. */
function chanceOf(set: Share, others: Share): number {
  return set.had * others.of > others.had * set.of ? logChance(set, others) : 0;
}

/** The indexes of the first and last outcome of the stretch in which failures are densest (Kadane's algorithm). */
function densestStretch(outcomes: readonly Outcome[]): [first: number, last: number] {
  let best = { score: 0, first: 0, last: 0 };
  let [score, first] = [0, 0];
  outcomes.forEach(({ isFailure }, last) => {
    if (score <= 0) [score, first] = [0, last];
    score += isFailure ? FAILURE_SCORE : PASS_SCORE;
    if (score > best.score) best = { score, first, last };
  });
  return [best.first, best.last];
}

/** The outcomes under each condition that enough failures share and not every run has. */
function byCondition(outcomes: readonly Outcome[]): Map<Condition, Outcome[]> {
  const failures = new Map<Condition, number>();
  for (const { isFailure, conditions } of outcomes) {
    if (isFailure)
      for (const condition of conditions) failures.set(condition, (failures.get(condition) ?? 0) + 1);
  }
  const groups = new Map(
    [...failures].flatMap(([condition, count]) =>
      count >= FEWEST_FAILURES ? [[condition, [] as Outcome[]]] : [],
    ),
  );
  for (const outcome of outcomes)
    for (const condition of outcome.conditions) groups.get(condition)?.push(outcome);
  return new Map([...groups].filter(([, own]) => own.length < outcomes.length));
}

/** The first of those that gain the most, if that is more than `least`. */
function strongestOf(candidates: readonly Candidate[], least: number): Candidate | undefined {
  return candidates.reduce<Candidate | undefined>(
    (best, next) => (next.gain > (best?.gain ?? least) + 1e-6 ? next : best),
    undefined,
  );
}

/** One search for the best rule among the outcomes of one job, or of all. */
class Search {
  readonly #all: readonly Outcome[];
  readonly #job: string | undefined;
  readonly #total: Share;
  readonly #ofJobs: Map<string, Share>;
  readonly #conditions: Map<Condition, Outcome[]>;
  /** The logarithm of how many such searches are made, for Bonferroni's correction. */
  readonly #logSearches: number;

  constructor(all: readonly Outcome[], job: string | undefined, logSearches: number) {
    this.#all = all;
    this.#job = job;
    this.#total = shareOf(all);
    this.#ofJobs = new Map(Array.from(byJob(all), ([name, own]) => [name, shareOf(own)]));
    this.#conditions = byCondition(all);
    this.#logSearches = logSearches;
  }

  best(): Candidate | undefined {
    const scopes: [Condition | undefined, readonly Outcome[]][] = [
      [undefined, this.#all],
      ...this.#conditions,
    ];
    const candidates = scopes.flatMap(([condition, outcomes]) => this.#candidatesIn(condition, outcomes));
    const best = strongestOf(candidates, LEAST_GAIN);
    return best && (this.#narrowed(best) ?? best);
  }

  /** The same failures under a second condition too, as in a matrix of systems and versions. */
  #narrowed({ rule: { condition: first }, outcomes, gain }: Candidate): Candidate | undefined {
    if (first === undefined) return undefined;
    const failures = outcomes.filter(({ isFailure }) => isFailure);
    const pairs = [...byCondition(this.#conditions.get(first) ?? [])]
      .filter(([second]) => failures.every(({ conditions }) => conditions.includes(second)))
      .flatMap(([second, own]) => this.#candidatesIn(bothOf(first, second), own));
    return strongestOf(pairs, gain + LEAST_GAIN + Math.log(this.#conditions.size + 1));
  }

  /** Leaves out the jobs that a condition does no harm, unless it is one that whole jobs have or lack. */
  #harmed(outcomes: readonly Outcome[]): readonly Outcome[] {
    const failing = new Set(outcomes.filter(({ isFailure }) => isFailure).map(({ job }) => job));
    const own = outcomes.filter(({ job }) => failing.has(job));
    const runsOfThose = [...failing].reduce((sum, job) => sum + (this.#ofJobs.get(job)?.of ?? 0), 0);
    return own.length < runsOfThose ? own : outcomes;
  }

  /** All of the scope, its stretch from the first failure to the last, and its densest stretch. */
  #candidatesIn(condition: Condition | undefined, whole: readonly Outcome[]): Candidate[] {
    const scope = this.#harmed(whole);
    const [first, last] = [
      scope.findIndex(({ isFailure }) => isFailure),
      scope.findLastIndex(({ isFailure }) => isFailure),
    ];
    if (first === -1) return [];
    const stretches = [[0, scope.length - 1], [first, last], densestStretch(scope)] as const;
    return stretches.flatMap(([start, end]) => {
      const outcomes = scope.slice(start, end + 1);
      const [from, to] = [scope[start]?.seq ?? 0, scope[end]?.seq ?? 0];
      // An edge among the failures is one choice in many. One just outside them is hardly a choice.
      const edges =
        (start > first ? 1 : start > 0 ? 0.5 : 0) + (end < last ? 1 : end < scope.length - 1 ? 0.5 : 0);
      const cost = Math.log(this.#conditions.size + 1) + edges * Math.log(scope.length);
      const isInStretch = ({ seq }: Outcome): boolean => edges === 0 || (seq >= from && seq <= to);
      if (
        !this.#isBeyondChance(
          condition,
          outcomes,
          whole.filter(isInStretch),
          cost,
          edges > 0 ? isInStretch : undefined,
        )
      )
        return [];
      const rule = {
        job: this.#job,
        condition,
        from: start > first ? from : undefined,
        to: end < last ? to : undefined,
      };
      return { rule, outcomes, gain: this.#gainOf(outcomes) - cost };
    });
  }

  #isBeyondChance(
    condition: Condition | undefined,
    outcomes: readonly Outcome[],
    withUnharmed: readonly Outcome[],
    cost: number,
    isInStretch: ((outcome: Outcome) => boolean) | undefined,
  ): boolean {
    const [own, set] = [shareOf(outcomes), shareOf(withUnharmed)];
    const others = less(this.#total, set);
    if (own.had < FEWEST_FAILURES || own.had < own.of * (condition ? LEAST_RATE : LEAST_RATE_IN_TIME))
      return false;
    if (this.#job === undefined && byJob(outcomes.filter(({ isFailure }) => isFailure)).size < 2)
      return false;
    // Where one side always fails and the other never does, a short record is enough.
    const isClearCut = !isInStretch && set.had === set.of && others.had === 0;
    // Cells with names of their own are different things until they show otherwise.
    if (isClearCut && condition?.startsWith('cell ') && others.of >= FEWEST_FAILURES) return true;
    if (chanceOf(set, others) + (isClearCut ? 0 : cost + this.#logSearches) > Math.log(FALSE_ALARMS))
      return false;
    if (!condition || !isInStretch) return true;
    return chanceOf(set, less(shareOf(this.#all.filter(isInStretch)), set)) <= CONCURRENT_CHANCE;
  }

  #gainOf(outcomes: readonly Outcome[]): number {
    let gain = logLikelihood(shareOf(outcomes));
    for (const [job, own] of byJob(outcomes)) {
      const before = this.#ofJobs.get(job) as Share;
      const after = less(before, shareOf(own));
      gain += logLikelihood(after) - logLikelihood(before);
      if (this.#job === undefined && before.had > 0 && after.had === 0) gain += JOB_COST;
    }
    return gain;
  }
}

/** Whether the jobs that failed under a rule's condition went on passing elsewhere in that time. */
export function sparesItsJobsElsewhere(rule: Rule, outcomes: readonly Outcome[]): boolean {
  const { job, condition = '', from = 0, to = Infinity } = rule;
  const isThere = ({ conditions }: Outcome): boolean => meets(conditions, condition);
  const failures = outcomes.filter(
    (one) =>
      one.isFailure && isThere(one) && one.seq >= from && one.seq <= to && one.job === (job ?? one.job),
  );
  const [jobs, first, last] = [byJob(failures), failures[0]?.seq ?? 0, failures.at(-1)?.seq ?? 0];
  const meanwhile = outcomes.filter((one) => jobs.has(one.job) && one.seq >= first && one.seq <= last);
  const there = shareOf(meanwhile.filter(isThere));
  return chanceOf(there, less(shareOf(meanwhile), there)) <= CONCURRENT_CHANCE;
}

/**
 * The rules that the outcomes bear out, to be tried in turn. `outcomes` are in order of `seq`.
 * `searches` is about how many jobs and kinds of failure are looked at in all.
 */
export function rulesFor(outcomes: readonly Outcome[], searches: number): Rule[] {
  const rules: Rule[] = [];
  const bestOf = (among: readonly Outcome[], job?: string): Candidate | undefined =>
    shareOf(among).had < FEWEST_FAILURES ? undefined : new Search(among, job, Math.log(searches)).best();
  const take = (among: readonly Outcome[], taken: Candidate): Outcome[] => {
    const gone = new Set(taken.outcomes);
    rules.push(taken.rule);
    return among.filter((outcome) => !gone.has(outcome));
  };

  let rest = outcomes;
  for (let across = bestOf(rest); across && rules.length < MOST_RULES_ACROSS_JOBS; across = bestOf(rest)) {
    // Jobs that broke separately are told better one by one.
    const ofJobs = byJob(rest);
    const rivals = [...byJob(across.outcomes).keys()].flatMap(
      (job) => bestOf(ofJobs.get(job) ?? [], job) ?? [],
    );
    const isApart = rivals.reduce((sum, { gain }) => sum + gain, 0) > across.gain;
    const [strongest] = rivals
      .filter(({ rule }) => !rule.condition || rule.condition !== across?.rule.condition)
      .sort((a, b) => b.gain - a.gain);
    rest = take(rest, (isApart && strongest) || across);
  }
  for (const [job, own] of byJob(rest)) {
    let left: readonly Outcome[] = own;
    for (
      let count = 0, best = bestOf(left, job);
      best && count < MOST_RULES_OF_A_JOB;
      count++, best = bestOf(left, job)
    ) {
      left = take(left, best);
    }
  }
  return rules;
}
