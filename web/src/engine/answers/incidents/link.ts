/** Builds the filter that matches exactly an incident's runs, with readable terms where possible. */

import type { Failure, JobRecord } from '../../../cellos/runs/job-record.ts';
import { reasonPatternOf } from '../../../cellos/runs/reasons.ts';
import type { Run } from '../../../cellos/runs/run.ts';
import { joined } from '../../../lib/joined.ts';
import { pushTo } from '../../../lib/push-to.ts';
import { placeQuery, projectQuery } from '../../query/ci-terms.ts';
import { printQuery } from '../../query/print.ts';
import { compileRecordQuery } from '../../query/record-query.ts';
import { RUN_QUERY, reasonTextsOf } from '../../query/run-fields.ts';
import { runNumbersTerm } from '../../query/run-numbers.ts';
import type { Query } from '../../query/tree.ts';
import { allOf, anyOf, clausesOf, named, term } from '../../query/tree.ts';
import type { Context } from '../../state/context.ts';
import type { Group } from './group.ts';
import { jobNamesOf, jobsOf, waysOf } from './group.ts';

const MOST_NAMED_JOBS = 8;

/** Every failed run, indexed so that a filter need not be tested on all of them. */
export interface FailedRuns {
  all: readonly Run[];
  byJob: ReadonlyMap<string, readonly Run[]>;
  byReason: ReadonlyMap<string, readonly Run[]>;
}

export function failedRunsOf(jobs: readonly JobRecord[]): FailedRuns {
  const [byJob, byReason] = [new Map<string, Run[]>(), new Map<string, Run[]>()];
  for (const { name, bouts } of jobs) {
    for (const { run } of bouts.flatMap(({ failures }) => failures)) {
      pushTo(byJob, name, run);
      if (reasonPatternOf(run)) for (const text of new Set(reasonTextsOf(run))) pushTo(byReason, text, run);
    }
  }
  return { all: joined([...byJob.values()]), byJob, byReason };
}

export const jobsQuery = (jobs: readonly JobRecord[]): Query | undefined => {
  const names = [...new Set(jobs.map(({ name }) => name))];
  return names.length > MOST_NAMED_JOBS ? undefined : anyOf(...names.map((name) => named('job', name)));
};

/** Narrows `base` from `matches` to `runs`: with those `terms` that help, and then with `runs:` if need be. */
export function narrowedTo(
  context: Context,
  runs: readonly Run[],
  base: Query,
  matches: readonly Run[],
  terms: readonly (Query | undefined)[],
): Query {
  const wanted = new Set(runs);
  let [query, others] = [base, matches.filter((run) => !wanted.has(run))];
  for (const part of terms.flatMap((one) => (one ? clausesOf(one) : []))) {
    const test = compileRecordQuery(part, RUN_QUERY, context);
    const left = others.filter(test);
    if (left.length < others.length && runs.every(test)) [query, others] = [allOf(query, part), left];
  }
  const seqsOf = (some: readonly Run[]): number[] => some.map(({ firstSeq }) => firstSeq);
  return allOf(query, others.length > 0 && runNumbersTerm(seqsOf(runs), seqsOf([...runs, ...others])));
}

function symptomQuery(run: Run): Query {
  const reason = reasonPatternOf(run);
  if (reason) return named('reason', reason);
  return run.cause === 'exit' && run.exitCode
    ? term('exit', run.exitCode)
    : term('cause', run.cause ?? 'other');
}

/** The incident's runs, and the wider set in which Explain should look for what sets them apart. */
export function linksOf(
  context: Context,
  { kind, failures, place }: Group,
  failed: FailedRuns,
): { q: Query; explain: Query } {
  const runs = failures.map(({ run }) => run);
  const [{ run: example, bout }, jobs] = [failures[0] as Failure, jobsOf(failures)];
  const ofJobs = jobsQuery(jobs);
  const reason = reasonPatternOf(example);
  const hasOneReason = reason !== '' && runs.every((run) => reasonPatternOf(run) === reason);
  const [index, matches] = hasOneReason
    ? [symptomQuery(example), failed.byReason.get(reason) ?? []]
    : ofJobs && kind !== 'branch'
      ? [ofJobs, joined(jobNamesOf(failures).map((name) => failed.byJob.get(name) ?? []))]
      : [undefined, failed.all];
  const base = allOf(term('state', 'failed'), index);
  const { branch, leg } = bout.track;
  const { pipeline } = example.stated;
  const scope = [projectQuery(leg.job.project), branch === undefined ? undefined : named('branch', branch)];
  const ways = kind === 'shared' ? waysOf(runs) : [runs];
  const symptom = anyOf(...ways.map(([run]) => symptomQuery(run as Run)));
  const terms = [
    kind === 'branch' ? term('is', 'topic') : undefined,
    place && placeQuery(place),
    ...leg.places.map(placeQuery),
    pipeline === undefined ? undefined : named('pipeline', pipeline),
    symptom,
    ...scope,
  ];
  const q = narrowedTo(context, runs, base, matches, terms);
  // Explain compares runs within its filter, so the filter must leave the place open.
  const told = [place, ...leg.places].flatMap((one) => (one ? printQuery(placeQuery(one)) : []));
  const clauses = clausesOf(q).filter((part) => !told.includes(printQuery(part)));
  return { q, explain: allOf(...clauses, index !== ofJobs && ofJobs) };
}
