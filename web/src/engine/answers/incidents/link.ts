/** Builds the filter that matches exactly an incident's runs, with readable terms where possible. */

import type { Failure, JobRecord } from '../../../cellos/runs/job-record.ts';
import { reasonPatternOf } from '../../../cellos/runs/reasons.ts';
import type { Run } from '../../../cellos/runs/run.ts';
import { joined } from '../../../lib/joined.ts';
import { weakMemo } from '../../../lib/memo.ts';
import { pushTo } from '../../../lib/push-to.ts';
import { placeQuery, projectQuery } from '../../query/ci-terms.ts';
import { printQuery } from '../../query/print.ts';
import { compileRecordQuery } from '../../query/record-query.ts';
import { RUN_QUERY, reasonTextsOf } from '../../query/run-fields.ts';
import { runNumbersTerm } from '../../query/run-numbers.ts';
import { allOf, anyOf, clausesOf, named, type Query, term } from '../../query/tree.ts';
import type { Context } from '../../state/context.ts';
import { type Group, jobNamesOf, jobsOf, waysOf } from './group.ts';

/** A filter names at most this many jobs or reasons. More would be unreadable, and slow to test. */
const MOST_NAMED = 8;

/** Every failed run, indexed so that a filter need not be tested on all of them. */
const failedRunsOf = weakMemo((fleet: readonly JobRecord[]) => {
  const all = joined(fleet.map(({ failures }) => failures.map(({ run }) => run)));
  const byReason = new Map<string, Run[]>();
  for (const run of all)
    if (reasonPatternOf(run)) for (const text of new Set(reasonTextsOf(run))) pushTo(byReason, text, run);
  return { all, byReason };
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

/** A term that all of a group's runs match, with every failed run that matches it. */
function firstTermOf(
  { kind, failures }: Group,
  ofJobs: Query | undefined,
  fleet: readonly JobRecord[],
): [Query | undefined, readonly Run[]] {
  const failed = failedRunsOf(fleet);
  const { run: first } = failures[0] as Failure;
  const [reason, { pipeline }] = [reasonPatternOf(first), first.stated];
  if (reason && failures.every(({ run }) => reasonPatternOf(run) === reason))
    return [symptomQuery(first), failed.byReason.get(reason) ?? []];
  if (kind === 'pipeline' && pipeline && failures.every(({ run }) => run.stated.pipeline === pipeline))
    return [named('pipeline', pipeline), failed.all.filter(({ stated }) => stated.pipeline === pipeline)];
  if (!ofJobs || kind === 'branch') return [undefined, failed.all];
  const names = jobNamesOf(failures);
  const namesakes = fleet.filter(({ name }) => names.includes(name));
  return [ofJobs, joined(namesakes.map((job) => job.failures.map(({ run }) => run)))];
}

/** Two filters: `q` finds the incident's runs, and `explain` is `q` with the jobs named and without the places. */
export function linksOf(
  context: Context,
  group: Group,
  fleet: readonly JobRecord[],
): { q: Query; explain: Query } {
  const { kind, failures, place } = group;
  const runs = failures.map(({ run }) => run);
  const { run: example, bout } = failures[0] as Failure;
  const ofJobs = jobsQuery(jobsOf(failures));
  const [index, matches] = firstTermOf(group, ofJobs, fleet);
  const base = allOf(term('state', 'failed'), index);
  const { branch, leg } = bout.track;
  const { pipeline } = example.stated;
  const scope = [projectQuery(leg.job.project), branch === undefined ? undefined : named('branch', branch)];
  const ways = kind === 'shared' ? waysOf(runs) : [runs];
  const symptom =
    ways.length > MOST_NAMED ? undefined : anyOf(...ways.map(([run]) => symptomQuery(run as Run)));
  const terms = [
    kind === 'branch' ? term('is', 'topic') : undefined,
    place && placeQuery(place),
    ...leg.places.map(placeQuery),
    pipeline === undefined ? undefined : named('pipeline', pipeline),
    symptom,
    kind === 'pipeline' ? ofJobs : undefined,
    ...scope,
  ];
  const q = narrowedTo(context, runs, base, matches, terms);
  // Explain compares only runs that match the filter's scope, so a term for a place would hide that place as a cause.
  const leftOpen = [place && placeQuery(place), ...leg.places.map(placeQuery), ofJobs];
  const texts = leftOpen.flatMap((part) => (part ? printQuery(part) : []));
  return { q, explain: allOf(...clausesOf(q).filter((part) => !texts.includes(printQuery(part))), ofJobs) };
}
