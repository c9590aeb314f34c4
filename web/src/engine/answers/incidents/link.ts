/** Builds the filter that matches exactly an incident's runs, with readable terms where possible. */

import type { Failure, JobRecord } from '../../../cellos/runs/job-record.ts';
import { reasonPatternOf } from '../../../cellos/runs/reasons.ts';
import type { Run } from '../../../cellos/runs/run.ts';
import { joined, pushTo } from '../../../lib/lists.ts';
import { weakMemo } from '../../../lib/memo.ts';
import { placeQuery, projectQuery } from '../../query/ci-terms.ts';
import { printQuery } from '../../query/print.ts';
import { compileRecordQuery } from '../../query/record-query.ts';
import { RUN_QUERY, reasonTextsOf } from '../../query/run-fields.ts';
import { runNumbersTerm } from '../../query/run-numbers.ts';
import { allOf, anyOf, clausesOf, named, type Query, term } from '../../query/tree.ts';
import { cached } from '../../state/cache.ts';
import type { Context } from '../../state/context.ts';
import { type Group, jobNamesOf, jobsOf, waysOf } from './group.ts';

/** A filter names at most this many jobs or reasons. More would be unreadable, and slow to test. */
const MOST_NAMED = 8;

/** A job's failed runs, indexed so that a filter need not be tested on all of them. */
const failedRunsOf = weakMemo(({ failures }: JobRecord) => {
  const byReason = new Map<string, Run[]>();
  for (const { run, reason } of failures)
    if (reason) for (const text of new Set(reasonTextsOf(run))) pushTo(byReason, text, run);
  return { all: failures.map(({ run }) => run), byReason };
});

export const jobsQuery = (jobs: readonly JobRecord[]): Query | undefined => {
  const names = [...new Set(jobs.map(({ name }) => name))];
  return names.length > MOST_NAMED ? undefined : anyOf(...names.map((name) => named('job', name)));
};

/**
 * A filter for exactly `runs`. It starts from `base`, which finds `matches`, and adds each of `terms` that excludes
 * only unwanted runs. If unwanted runs remain, it adds a `runs:` term.
 */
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
    // A shortcut: a term that misses some of the runs, such as the first run's pipeline, usually misses the last.
    if (!test(runs.at(-1) as Run)) continue;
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

/** A term that all of a group's runs match, and a way to find the failed runs of a job that match it. */
const firstTermOf = weakMemo(({ kind, failures }: Group): [Query | undefined, (job: JobRecord) => Run[]] => {
  const { run: first, reason } = failures[0] as Failure;
  const { pipeline } = first.stated;
  if (reason && failures.every((one) => one.reason === reason))
    return [symptomQuery(first), (job) => failedRunsOf(job).byReason.get(reason) ?? []];
  const isInPipeline = ({ stated }: Run): boolean => stated.pipeline === pipeline;
  if (kind === 'pipeline' && pipeline && failures.every(({ run }) => isInPipeline(run)))
    return [named('pipeline', pipeline), (job) => failedRunsOf(job).all.filter(isInPipeline)];
  const ofJobs = kind === 'branch' ? undefined : jobsQuery(jobsOf(failures));
  const names = jobNamesOf(failures);
  return [ofJobs, (job) => (!ofJobs || names.includes(job.name) ? failedRunsOf(job).all : [])];
});

type Links = Record<'q' | 'explain', Query>;

const linksAmong = cached((context, group: Group, matches: Run[][]): Links => {
  const { kind, failures, place } = group;
  const runs = failures.map(({ run }) => run);
  const { run: example, bout } = failures[0] as Failure;
  const ofJobs = jobsQuery(jobsOf(failures));
  const [index] = firstTermOf(group);
  const base = allOf(term('state', 'failed'), index);
  const { branch, leg } = bout.track;
  const { pipeline } = example.stated;
  const scope = [projectQuery(leg.job.project), branch === undefined ? undefined : named('branch', branch)];
  const ways = kind === 'shared' ? waysOf(failures) : [failures];
  const symptom =
    ways.length > MOST_NAMED ? undefined : anyOf(...ways.map(([one]) => symptomQuery((one as Failure).run)));
  const terms = [
    kind === 'branch' ? term('is', 'topic') : undefined,
    place && placeQuery(place),
    ...leg.places.map(placeQuery),
    pipeline === undefined ? undefined : named('pipeline', pipeline),
    symptom,
    kind === 'pipeline' ? ofJobs : undefined,
    ...scope,
  ];
  const q = narrowedTo(context, runs, base, joined(matches), terms);
  // Explain would keep a place's term for the runs that it compares with, and so could not find that place as a cause.
  const leftOpen = [place && placeQuery(place), ...leg.places.map(placeQuery), ofJobs];
  const texts = leftOpen.flatMap((part) => (part ? printQuery(part) : []));
  return { q, explain: allOf(...clausesOf(q).filter((part) => !texts.includes(printQuery(part))), ofJobs) };
});

/** Two filters: `q` finds the incident's runs, and `explain` is `q` with the jobs named and without the places. */
export const linksOf = (context: Context, group: Group, fleet: readonly JobRecord[]): Links =>
  linksAmong(context, group, fleet.map(firstTermOf(group)[1]));
