/** Do jobs fail in one place, while the same jobs pass in others? */

import type { Bout, Failure, JobPart, JobRecord } from '../../../cellos/runs/job-record.ts';
import { type Place, placesOf, specPlaceOf } from '../../../cellos/runs/places.ts';
import type { Run } from '../../../cellos/runs/run.ts';
import { groupedBy, joined, pushTo } from '../../../lib/lists.ts';
import { weakMemo } from '../../../lib/memo.ts';
import { firstIndex } from '../../../lib/sorted.ts';
import { FALSE_ALARMS, logChance, type Share } from '../explain/chance.ts';
import { countBegun, passesIn } from '../runs/tallies.ts';
import { type Group, jobsOf } from './group.ts';
import { stretchesOf } from './stretches.ts';

/** A place is blamed only for failures in this many changes. A change is a trunk's pipeline or a topic branch. */
const FEWEST_CHANGES = 3;
const LEAST_RATE_THERE = 0.25;
const LEAST_CONTRAST = 3;
/** Log-likelihood ratios of a failure and a pass, if a bad place fails 70% of its runs and a good one 4%. */
const [FAILURE_SCORE, PASS_SCORE] = [2.9, -1.2];

/** A run's places. They include its spec only if the cell's id is the job's name: otherwise each run has a new spec. */
function placesOfRun(run: Run, job: string): readonly Place[] {
  const spec = run.id === job ? specPlaceOf(run) : undefined;
  return spec ? [...placesOf(run), spec] : placesOf(run);
}

/** A job's runs in one place, and the passes among them, oldest first. */
interface Site {
  runs: readonly Run[];
  passes: readonly Run[];
}

const byPlaceIn = weakMemo(({ name, runs }: JobPart): Map<string, Run[]> => {
  const byPlace = new Map<string, Run[]>();
  for (const run of runs) for (const { key } of placesOfRun(run, name)) pushTo(byPlace, key, run);
  return byPlace;
});

const sitesOf = weakMemo(({ parts, legs }: JobRecord) =>
  weakMemo(({ key }: Place): Site => {
    // A place that defines a leg gets an empty site and so is never blamed, since the leg runs nowhere else.
    const isOfLeg = legs.some(({ places }) => places.some((own) => own.key === key));
    const there = isOfLeg
      ? []
      : parts.map((part) => byPlaceIn(part).get(key)).filter((runs) => runs !== undefined);
    return { runs: joined(there), passes: joined(there.map(passesIn)) };
  }),
);

export const siteOf = (job: JobRecord, place: Place): Site => sitesOf(job)(place);

const placesOfFailure = weakMemo(({ run, job }: Failure) => placesOfRun(run, job.name));
const failuresElsewhereOf = weakMemo(({ failures }: Bout) =>
  weakMemo((place: Place) => groupedBy(failures, (one) => (isAt(one, place) ? undefined : one.symptom))),
);
const isAt = (failure: Failure, { key }: Place): boolean =>
  placesOfFailure(failure).some((place) => place.key === key);

const countBetween = (runs: readonly Run[], from: number, to: number): number =>
  countBegun(runs, to) - countBegun(runs, from - 1);

/** Splits a place's failures into bursts: stretches of time in which most runs there failed. */
function burstsAt(place: Place, there: readonly Failure[]): Failure[][] {
  const isFollowedByPass = (failure: Failure): boolean => {
    const runs = siteOf(failure.job, place).runs;
    return runs[countBegun(runs, failure.run.firstSeq)]?.state === 'succeeded';
  };
  // If nearly every failure is followed by a pass of the same job in the same place, the place is not at fault.
  if (there.filter((failure) => !isFollowedByPass(failure)).length < FEWEST_CHANGES - 1) return [];
  // Even indexes score the failures. Each odd index scores the passes between two failures.
  const scores = new Float64Array(2 * there.length).map((_, index) => (index % 2 === 0 ? FAILURE_SCORE : 0));
  const seqs = there.map(({ run }) => run.firstSeq);
  for (const job of jobsOf(there)) {
    const { passes } = siteOf(job, place);
    let failure = 0;
    for (let at = countBegun(passes, seqs[0] ?? 0); at < passes.length && failure < seqs.length - 1; at++) {
      while ((seqs[failure + 1] ?? Infinity) < (passes[at] as Run).firstSeq) failure++;
      (scores[2 * failure + 1] as number) += PASS_SCORE;
    }
  }
  return stretchesOf(scores).map(({ first, last }) => there.slice(first / 2, last / 2 + 1));
}

/** The log of a burst's p-value. 0 if it spans too few trunk pipelines and topics, or the place does not stand out. */
function logChanceOf(place: Place, burst: readonly Failure[], alike: readonly Failure[]): number {
  const changes = new Set(
    burst.map(({ result }) => (result.track.isTrunk ? result.order : result.track.branch)),
  );
  if (changes.size < FEWEST_CHANGES) return 0;
  const [from = 0, to = 0] = [burst[0]?.run.firstSeq, burst.at(-1)?.run.firstSeq];
  const indexOf = (seq: number): number =>
    firstIndex(alike.length, (at) => (alike[at]?.run.firstSeq ?? 0) >= seq);
  const meanwhile = groupedBy(alike.slice(indexOf(from), indexOf(to + 1)), ({ job }) => job);
  const [there, elsewhere] = [
    { had: 0, of: 0 },
    { had: 0, of: 0 },
  ];
  for (const [job, own] of groupedBy(burst, ({ job }) => job)) {
    const runsThere = countBetween(siteOf(job, place).runs, from, to);
    const runsElsewhere = countBetween(job.runs, from, to) - runsThere;
    if (runsElsewhere === 0) continue;
    there.had += own.length;
    there.of += runsThere;
    elsewhere.had += (meanwhile.get(job)?.length ?? 0) - own.length;
    elsewhere.of += runsElsewhere;
  }
  const rate = there.had / there.of;
  if (!(rate >= Math.max(LEAST_RATE_THERE, (LEAST_CONTRAST * elsewhere.had) / elsewhere.of))) return 0;
  // Failures of one change are not independent, so the counts are scaled down to one trial for each change.
  const weight = Math.min(1, changes.size / there.had);
  const weighed = ({ had, of }: Share): Share => ({
    had: Math.round(had * weight),
    of: Math.round(of * weight),
  });
  return logChance(weighed(there), weighed(elsewhere));
}

/** Leaves out a failure if its bout has the same symptom twice or more elsewhere, since the job itself is at fault. */
function withoutBrokenJobs(place: Place, failures: readonly Failure[]): Failure[] {
  return failures.filter(
    ({ symptom, bout }) => (failuresElsewhereOf(bout)(place).get(symptom)?.length ?? 0) < 2,
  );
}

/**
 * The places that explain failures with one symptom, by Fisher's exact test within the same jobs and time.
 * `trials` is the number of all failures, for Bonferroni's correction: each could begin a burst.
 */
export function groupsByPlace(failures: readonly Failure[], trials: number): Group[] {
  const alike = failures.toSorted((a, b) => a.run.firstSeq - b.run.firstSeq);
  const byPlace = new Map<string, { place: Place; there: Failure[] }>();
  for (const failure of alike.length < FEWEST_CHANGES ? [] : alike) {
    const job = failure.job;
    for (const place of placesOfFailure(failure)) {
      const { length } = siteOf(job, place).runs;
      if (length === 0 || length === job.runs.length) continue;
      const known = byPlace.get(place.key);
      if (known) known.there.push(failure);
      else byPlace.set(place.key, { place, there: [failure] });
    }
  }
  const candidates = Array.from(byPlace.values(), ({ place, there }) => {
    const bursts = burstsAt(place, there)
      .map((burst) => ({ burst, chance: logChanceOf(place, burst, alike) }))
      .filter(({ chance }) => chance < Math.log(FALSE_ALARMS / trials));
    const strength = bursts.reduce((sum, { chance }) => sum - chance, 0);
    return { place, strength, failures: bursts.flatMap(({ burst }) => burst) };
  });

  const taken = new Set<Failure>();
  return candidates
    .sort((a, b) => b.strength - a.strength)
    .flatMap(({ place, failures: found }): Group[] => {
      const own = withoutBrokenJobs(place, found).filter((failure) => !taken.has(failure));
      // A place that mostly repeats a stronger one, such as the pool of a bad runner, adds nothing.
      if (own.length < Math.max(FEWEST_CHANGES, found.length / 2)) return [];
      for (const failure of own) taken.add(failure);
      const jobs = new Set(jobsOf(own));
      const isOnlyThere = alike.every((one) => !jobs.has(one.job) || isAt(one, place));
      return [{ kind: 'shared', failures: own, place, isOnlyThere }];
    });
}
