/** Do jobs fail in one place, while the same jobs pass in others? */

import type { Bout, Failure, JobRecord, Leg } from '../../../cellos/runs/job-record.ts';
import type { Place } from '../../../cellos/runs/places.ts';
import { placesOf, specPlaceOf } from '../../../cellos/runs/places.ts';
import type { Run } from '../../../cellos/runs/run.ts';
import { weakMemo } from '../../../lib/memo.ts';
import { groupedBy, pushTo } from '../../../lib/push-to.ts';
import { firstIndex } from '../../../lib/sorted.ts';
import type { Share } from '../explain/chance.ts';
import { FALSE_ALARMS, logChance } from '../explain/chance.ts';
import { countBegun } from '../jobs/by-job.ts';
import { passesIn } from '../runs/tallies.ts';
import type { Group } from './group.ts';
import { jobOfFailure, jobsOf, symptomOf } from './group.ts';
import { stretchesOf } from './stretches.ts';

/** The failures must be of this many pipelines on a trunk, or topic branches. */
const FEWEST_CHANGES = 3;
const LEAST_RATE_THERE = 0.25;
const LEAST_CONTRAST = 3;
/** Log-likelihood ratios of a failure and a pass, for a rate of 0.7 against 0.04. */
const [FAILURE_SCORE, PASS_SCORE] = [2.9, -1.2];

interface Site {
  place: Place;
  runs: Run[];
}

/** A leg has a record of its own, so what tells it apart is no place. Nor is a spec that is new for every run. */
function placesOfRun(run: Run, { job, places: ofLeg }: Leg): readonly Place[] {
  const spec = run.id === job.name ? specPlaceOf(run) : undefined;
  const places = spec ? [...placesOf(run), spec] : placesOf(run);
  return ofLeg.length === 0 ? places : places.filter(({ key }) => !ofLeg.some((own) => own.key === key));
}

/** A job's runs in each place, oldest first. */
const sitesOf = weakMemo((job: JobRecord): Map<string, Site> => {
  const sites = new Map<string, Site>();
  for (const leg of job.legs) {
    for (const run of leg.results.flatMap(({ runs }) => runs)) {
      for (const place of placesOfRun(run, leg)) {
        const site = sites.get(place.key) ?? { place, runs: [] };
        site.runs.push(run);
        sites.set(place.key, site);
      }
    }
  }
  for (const { runs } of sites.values()) runs.sort((a, b) => a.firstSeq - b.firstSeq);
  return sites;
});

export const runsAt = (job: JobRecord, { key }: Place): readonly Run[] => sitesOf(job).get(key)?.runs ?? [];
const isAt = ({ run, bout }: Failure, { key }: Place): boolean =>
  placesOfRun(run, bout.track.leg).some((place) => place.key === key);

const countBetween = (runs: readonly Run[], from: number, to: number): number =>
  countBegun(runs, to) - countBegun(runs, from - 1);

/** The stretches of time in which the failures in a place are dense among its runs. */
function spellsAt(place: Place, there: readonly Failure[]): Failure[][] {
  const isFollowedByPass = (failure: Failure): boolean => {
    const runs = runsAt(jobOfFailure(failure), place);
    return runs[countBegun(runs, failure.run.firstSeq)]?.state === 'succeeded';
  };
  // Scattered failures are ruled out here, without a walk over every run of the place.
  if (there.filter((failure) => !isFollowedByPass(failure)).length < FEWEST_CHANGES - 1) return [];
  // Failures stand at the even indexes, with the passes that followed each between them.
  const scores = new Float64Array(2 * there.length).map((_, index) => (index % 2 === 0 ? FAILURE_SCORE : 0));
  const seqs = there.map(({ run }) => run.firstSeq);
  for (const job of jobsOf(there)) {
    const passes = passesIn(runsAt(job, place));
    let failure = 0;
    for (let at = countBegun(passes, seqs[0] ?? 0); at < passes.length && failure < seqs.length - 1; at++) {
      while ((seqs[failure + 1] ?? Infinity) < (passes[at] as Run).firstSeq) failure++;
      (scores[2 * failure + 1] as number) += PASS_SCORE;
    }
  }
  return stretchesOf(scores).map(({ first, last }) => there.slice(first / 2, last / 2 + 1));
}

/** The logarithm of the chance that a spell is a coincidence, or 0 if it sets the place apart too little. */
function logChanceOf(place: Place, spell: readonly Failure[], alike: readonly Failure[]): number {
  const changes = new Set(
    spell.map(({ result }) => (result.track.isTrunk ? result.order : result.track.branch)),
  );
  if (changes.size < FEWEST_CHANGES) return 0;
  const [from = 0, to = 0] = [spell[0]?.run.firstSeq, spell.at(-1)?.run.firstSeq];
  const indexOf = (seq: number): number =>
    firstIndex(alike.length, (at) => (alike[at]?.run.firstSeq ?? 0) >= seq);
  const meanwhile = groupedBy(alike.slice(indexOf(from), indexOf(to + 1)), jobOfFailure);
  const [there, elsewhere] = [
    { had: 0, of: 0 },
    { had: 0, of: 0 },
  ];
  for (const [job, own] of groupedBy(spell, jobOfFailure)) {
    const runsThere = countBetween(runsAt(job, place), from, to);
    const runsElsewhere = countBetween(job.runs, from, to) - runsThere;
    if (runsElsewhere === 0) continue;
    there.had += own.length;
    there.of += runsThere;
    elsewhere.had += (meanwhile.get(job)?.length ?? 0) - own.length;
    elsewhere.of += runsElsewhere;
  }
  const rate = there.had / there.of;
  if (!(rate >= Math.max(LEAST_RATE_THERE, (LEAST_CONTRAST * elsewhere.had) / elsewhere.of))) return 0;
  // Failures of one change come in a bunch, so they count as one trial.
  const weight = Math.min(1, changes.size / there.had);
  const weighed = ({ had, of }: Share): Share => ({
    had: Math.round(had * weight),
    of: Math.round(of * weight),
  });
  return logChance(weighed(there), weighed(elsewhere));
}

/** A job that is broken in every place fails here too, and that says nothing of the place. */
function withoutBrokenJobs(place: Place, failures: readonly Failure[]): Failure[] {
  const failsElsewhere = weakMemo(({ failures: own }: Bout) =>
    groupedBy(own, (one) => (isAt(one, place) ? undefined : symptomOf(one.run))),
  );
  return failures.filter(({ run, bout }) => (failsElsewhere(bout).get(symptomOf(run))?.length ?? 0) < 2);
}

/**
 * The places that explain failures with one symptom, by Fisher's exact test within the same jobs and the
 * same time. `trials` is the number of all failures, for Bonferroni's correction: each could begin a spell.
 */
export function groupsByPlace(failures: readonly Failure[], trials: number): Group[] {
  const alike = failures.toSorted((a, b) => a.run.firstSeq - b.run.firstSeq);
  const byPlace = new Map<string, Failure[]>();
  for (const failure of alike.length < FEWEST_CHANGES ? [] : alike) {
    const job = jobOfFailure(failure);
    for (const place of placesOfRun(failure.run, failure.bout.track.leg))
      if (runsAt(job, place).length < job.runs.length) pushTo(byPlace, place.key, failure);
  }
  const candidates = [...byPlace].flatMap(([key, there]) => {
    const { place } = sitesOf(jobOfFailure(there[0] as Failure)).get(key) as Site;
    const spells = spellsAt(place, there)
      .map((spell) => ({ spell, chance: logChanceOf(place, spell, alike) }))
      .filter(({ chance }) => chance < Math.log(FALSE_ALARMS / trials));
    const strength = spells.reduce((sum, { chance }) => sum - chance, 0);
    return { place, strength, failures: spells.flatMap(({ spell }) => spell) };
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
      const isOnlyThere = alike.every((one) => !jobs.has(jobOfFailure(one)) || isAt(one, place));
      return [{ kind: 'shared', failures: own, place, isOnlyThere }];
    });
}
