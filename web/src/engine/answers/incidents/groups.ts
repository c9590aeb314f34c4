import { isToldByCause, reasonPatternOf } from '../../../cellos/runs/reasons.ts';
import type { Run } from '../../../cellos/runs/run.ts';
import { joined } from '../../../lib/joined.ts';
import { weakMemo } from '../../../lib/memo.ts';
import { groupedBy } from '../../../lib/push-to.ts';
import { parseQuery } from '../../query/parse.ts';
import { compileRecordQuery } from '../../query/record-query.ts';
import { RUN_QUERY } from '../../query/run-fields.ts';
import { termFor } from '../../query/syntax.ts';
import { cached } from '../../state/cache.ts';
import type { Context } from '../../state/context.ts';
import type { Store } from '../../state/store.ts';
import type { Parts } from '../jobs/by-job.ts';
import { byJob, gathered, jobReaderOf } from '../jobs/by-job.ts';
import { countRuns } from '../runs/tallies.ts';
import type { Condition } from './conditions.ts';
import { conditionsOf, termOf } from './conditions.ts';
import type { Rule } from './rules.ts';
import { FEWEST_FAILURES, rulesFor, sparesItsJobsElsewhere } from './rules.ts';
import type { Passes } from './sample.ts';
import { sampleOf } from './sample.ts';

/** The failed runs of one incident. */
export interface Group {
  /** What all of them have in common by themselves: a filter for their cause, with its exit code or reason. */
  symptom: string;
  /** One of them that shows it. */
  example: Run;
  condition: Condition | undefined;
  /** No run of these jobs failed in this way but under the condition. */
  isOnlyThere: boolean;
  /** Finds just these runs. */
  q: string;
  /** For Explain, which looks for differences within its filter, and so must not be given the condition. */
  whyQ?: string;
  parts: Parts;
}

/** Past this many kinds of failure, the rarer ones are only grouped by job or by reason. */
const MOST_SEARCHED = 40;
/** A filter has room for only so many. */
const MOST_JOBS_JOINING = 12;
const SETUP = 'cause:setup';

function symptomOf(run: Run): string {
  const { cause = 'other', exitCode } = run;
  if (cause === 'exit')
    return exitCode === undefined ? 'cause:exit -exit:>0 -exit:<=0' : `cause:exit exit:${exitCode}`;
  return isToldByCause(cause)
    ? `cause:${cause}`
    : `cause:${cause} ${termFor('reason', reasonPatternOf(run).toLowerCase())}`;
}

const symptomsIn = weakMemo((runs: readonly Run[]) =>
  groupedBy(runs, (run) => (run.state === 'failed' ? symptomOf(run) : undefined)),
);

interface Rules {
  all: readonly Rule[];
  /** Those with a condition, away from which the same jobs passed meanwhile. */
  ofPlaces: readonly Rule[];
}

const rulesOf = cached(
  (context, _: Store, _symptom: string, sample: readonly Run[], searches: number): Rules => {
    const jobOf = jobReaderOf(context, context.store);
    const outcomes = sample
      .map((run) => ({
        job: jobOf(run),
        seq: run.lastSeq,
        isFailure: run.state === 'failed',
        conditions: conditionsOf(run),
      }))
      .sort((a, b) => a.seq - b.seq);
    const all = rulesFor(outcomes, searches);
    return { all, ofPlaces: all.filter((rule) => sparesItsJobsElsewhere(rule, outcomes)) };
  },
  3 * MOST_SEARCHED,
);

function queryOf({ job, condition, from, to }: Rule): string {
  const terms = [
    job !== undefined && termFor('job', job),
    condition && termOf(condition),
    from && `seq:>=${from}`,
    to && `-seq:>${to}`,
  ];
  return terms.filter(Boolean).join(' ');
}

/** Uses the filter itself, so that a count and its link cannot differ. */
export const splitBy = cached((context, runs: readonly Run[], q: string): [matching: Run[], rest: Run[]] => {
  const test = compileRecordQuery(parseQuery(q), RUN_QUERY, context);
  return [runs.filter(test), runs.filter((run) => !test(run))];
}, 8);

function split(context: Context, parts: Parts, q: string): [matching: Parts, rest: Parts] {
  const pairs = parts.map((runs) => splitBy(context, runs, q));
  const side = (index: 0 | 1): Parts => pairs.map((pair) => pair[index]).filter(({ length }) => length > 0);
  return [side(0), side(1)];
}

const firstOf = (parts: Parts): Run => parts[0]?.[0] as Run;
const jobsOf = (context: Context, parts: Parts): string[] => [...byJob(context, parts).keys()];

/** It adds nothing to a filter for these runs, but tells Explain which runs to compare them with. */
function soleJobOf(context: Context, parts: Parts): string | undefined {
  const [job, another] = jobsOf(context, parts);
  return another === undefined ? job : undefined;
}

interface Sorted {
  groups: Group[];
  /** The failures that no rule took. */
  rest: Parts;
  /** Makes the group of those of the rest that are of one job, or of all of it. */
  groupOfRest(parts: Parts, job?: string): Group;
}

function sortByRules(context: Context, symptom: string, failures: Parts, rules: readonly Rule[]): Sorted {
  const groups: Group[] = [];
  const taken: { q: string; jobs: string[] }[] = [];
  const queryFor = (own: Rule): string => {
    const earlier = taken.filter(({ jobs }) => own.job === undefined || jobs.includes(own.job));
    return ['state:failed', symptom, queryOf(own), ...earlier.map(({ q }) => `-(${q})`)]
      .filter(Boolean)
      .join(' ');
  };
  let rest = failures;
  for (const rule of rules) {
    const { job, condition } = rule;
    const [parts, left] = split(context, rest, queryOf(rule));
    if (parts.length === 0) continue;
    const elsewhere = condition && split(context, failures, `${queryOf({ job })} -${termOf(condition)}`)[0];
    groups.push({
      symptom,
      example: firstOf(parts),
      condition,
      isOnlyThere: elsewhere?.length === 0,
      q: queryFor(rule),
      whyQ: queryFor({ ...rule, job: soleJobOf(context, parts), condition: undefined }),
      parts,
    });
    taken.push({ q: queryOf(rule), jobs: jobsOf(context, parts) });
    rest = left;
  }
  const groupOfRest = (parts: Parts, job?: string): Group => ({
    symptom,
    example: firstOf(parts),
    condition: undefined,
    isOnlyThere: false,
    q: queryFor({ job }),
    parts,
  });
  return { groups, rest, groupOfRest };
}

/** Failures that give no reason go by the rules, and what those leave goes by job. */
function groupsWithoutReason(context: Context, symptom: string, failures: Parts, rules: Rules): Group[] {
  const { groups, rest, groupOfRest } = sortByRules(context, symptom, failures, rules.all);
  // A filter ignores letter case, so jobs that differ only in that share a row.
  for (const twins of groupedBy([...byJob(context, rest)], ([job]) => job.toLowerCase()).values()) {
    const [job, own] = twins[0] as [string, Parts];
    groups.push(groupOfRest(twins.length === 1 ? own : split(context, rest, termFor('job', job))[0], job));
  }
  return groups;
}

/** Failures that share a reason are one incident, except where a runner or the like has its own share of them. */
function groupsWithReason(context: Context, symptom: string, failures: Parts, rules: Rules): Group[] {
  const condition = rules.all[0]?.condition;
  const isOfAll = condition !== undefined && split(context, failures, termOf(condition))[1].length === 0;
  const { groups, rest, groupOfRest } = sortByRules(
    context,
    symptom,
    failures,
    isOfAll ? [] : rules.ofPlaces,
  );
  if (rest.length === 0) return groups;
  return [...groups, { ...groupOfRest(rest), ...(isOfAll && { condition, isOnlyThere: true }) }];
}

const mergedOf = cached(
  (_, __: Store, _q: string, parts: Parts) => joined(parts).sort((a, b) => a.firstSeq - b.firstSeq),
  MOST_SEARCHED,
);

/**
 * A run that never started and lost its reason joins the one set-up failure that its job had around that
 * time. Gives the runs that are left, and the filter for those that joined.
 */
function joinLostReasons(
  context: Context,
  groups: readonly Group[],
  lost: Parts,
): { rest: Parts; taken: string[] } {
  const ofSetUp = groups.filter(({ example }) => example.startedAt === undefined);
  const spells = ofSetUp.map((group) => {
    const [first = 0, last = 0] = [group.parts[0]?.[0]?.lastSeq, group.parts.at(-1)?.at(-1)?.lastSeq];
    const margin = Math.ceil((last - first) / 4);
    return {
      group,
      jobs: jobsOf(context, group.parts),
      from: Math.max(0, first - margin),
      to: last + margin,
    };
  });
  const result = { rest: lost, taken: [] as string[] };
  for (const { group, jobs, from, to } of spells) {
    const rivals = spells.filter((other) => other.group !== group && other.from <= to && other.to >= from);
    const isOnlyIts = (job: string): boolean =>
      jobs.includes(job) && !rivals.some((other) => other.jobs.includes(job));
    const own = jobsOf(context, result.rest).filter(isOnlyIts).slice(0, MOST_JOBS_JOINING);
    if (own.length === 0) continue;
    const q = `${SETUP} (${own.map((job) => termFor('job', job)).join(' OR ')}) ${queryOf({ from, to })}`;
    const [parts, rest] = split(context, result.rest, q);
    if (
      parts.length === 0 ||
      (group.condition && split(context, parts, termOf(group.condition))[1].length > 0)
    )
      continue;
    Object.assign(group, {
      parts: [mergedOf(context, context.store, group.q, [...group.parts, ...parts])],
      q: `((${group.q}) OR (state:failed ${q}))`,
    });
    result.taken.push(q);
    result.rest = rest;
  }
  return result;
}

/** Has Explain compare a group with its own jobs' passes. Other jobs differ in much that has no bearing on it. */
function withinItsJobs(context: Context, group: Group): Group {
  const terms = jobsOf(context, group.parts).map((job) => termFor('job', job));
  const within = terms.length === 1 ? terms[0] : `(${terms.join(' OR ')})`;
  return terms.length > MOST_JOBS_JOINING ? group : { whyQ: `${group.q} ${within}`, ...group };
}

/** Puts each failed run in exactly one group. */
export function groupsOf(context: Context, ended: Parts, passes: Passes): Group[] {
  const symptoms = Array.from(gathered(ended.map(symptomsIn)), ([symptom, parts]) => ({
    symptom,
    parts,
    count: countRuns(parts).total,
  }));
  const searched = symptoms
    .filter(({ count }) => count >= FEWEST_FAILURES)
    .sort((a, b) => b.count - a.count)
    .slice(0, MOST_SEARCHED);
  // In powers of two, so that what was found is not looked for again whenever another job fails.
  const searches =
    2 ** Math.ceil(Math.log2(searched.reduce((sum, { parts }) => sum + jobsOf(context, parts).length, 1)));
  const rulesIn = (symptom: string, parts: Parts): Rules =>
    searched.some((one) => one.symptom === symptom)
      ? rulesOf(context, context.store, symptom, sampleOf(context, parts, passes), searches)
      : { all: [], ofPlaces: [] };
  const hasReason = ({ parts }: { parts: Parts }): boolean => reasonPatternOf(firstOf(parts)) !== '';

  const byReason = symptoms
    .filter(hasReason)
    .flatMap(({ symptom, parts }) => groupsWithReason(context, symptom, parts, rulesIn(symptom, parts)));
  const others = symptoms
    .filter((one) => !hasReason(one))
    .flatMap(({ symptom, parts }) => {
      const { rest, taken } =
        symptom === SETUP ? joinLostReasons(context, byReason, parts) : { rest: parts, taken: [] };
      const narrowed = [symptom, ...taken.map((q) => `-(${q})`)].join(' ');
      return groupsWithoutReason(context, narrowed, rest, rulesIn(symptom, rest));
    });
  return [...byReason.map((group) => withinItsJobs(context, group)), ...others];
}
