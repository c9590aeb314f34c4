/** Did the same jobs start to fail in pipeline after pipeline, whatever the branch? */

import type { Failure, JobRecord, Leg } from '../../../cellos/runs/job-record.ts';
import type { Run } from '../../../cellos/runs/run.ts';
import { groupedBy } from '../../../lib/push-to.ts';
import type { Group } from './group.ts';
import { byBout, COMMONEST_SYMPTOM, resultsBetween, symptomOf, waysOf } from './group.ts';
import { stretchesOf } from './stretches.ts';

/** How often a job fails during an outage, and how often at least it is taken to fail by a topic's own mistake. */
const [OUTAGE_RATE, LEAST_USUAL_RATE] = [0.85, 0.05];
/**
 * Log-likelihood ratios. For a job that seldom fails they are two, three and four branches in a row.
 * Two may join an outage, and four make one. So do three with a trunk, or three that last in several jobs.
 */
const [JOINING_SCORE, LIKELY_SCORE, SURE_SCORE] = [5, 8, 11];
/** A branch that fails again is no news, but it does carry the outage on. */
const REPEAT_SCORE = 0.01;

/** A spell is compared with the first few spells of so many of the outages before it. */
const [RECENT_OUTAGES, LEADING_SPELLS] = [20, 3];

/** One leg's part in an outage. */
interface Spell {
  leg: Leg;
  failures: Failure[];
  /** The commonest among them. */
  symptom: string;
  from: number;
  to: number;
  /** It shows an outage by itself, or would with another job's like it. */
  isSure: boolean;
  isLikely: boolean;
}

function spellsOf(leg: Leg, failures: readonly Failure[]): Spell[] {
  const { results } = leg;
  const failuresOf = groupedBy(failures, ({ result }) => (result.hasFailed ? result : undefined));
  const passes = results.filter(({ hasFailed }) => !hasFailed).length;
  const onsets = results.filter((result, at) => failuresOf.has(result) && !results[at - 1]?.hasFailed).length;
  const rate = Math.min(0.5, Math.max(LEAST_USUAL_RATE, (onsets - 1) / (passes + 1)));
  const [failureScore, passScore] = [Math.log(OUTAGE_RATE / rate), Math.log((1 - OUTAGE_RATE) / (1 - rate))];
  const scores = results.map((result) => {
    const [failure] = failuresOf.get(result) ?? [];
    if (!failure) return result.hasFailed ? 0 : passScore;
    return failure.bout.failures[0]?.result === result ? failureScore : REPEAT_SCORE;
  });
  return stretchesOf(scores).flatMap(({ first, last, score }) => {
    const within = results.slice(first, last + 1).filter((result) => failuresOf.has(result));
    const branches = new Set(within.map(({ track }) => track));
    if (score < JOINING_SCORE || branches.size < 2) return [];
    const [from = 0, to = 0] = [within[0]?.order, within.at(-1)?.order];
    const isLasting = results.slice(last + 1, last + 4).every(({ hasFailed }) => hasFailed);
    const isUnbroken = results.slice(first, last).every(({ hasFailed }) => hasFailed);
    const hasThree = branches.size >= 3 && score >= LIKELY_SCORE;
    const isSure = hasThree && (score >= SURE_SCORE || [...branches].some((track) => track.isTrunk));
    const own = within.flatMap((result) => failuresOf.get(result) ?? []);
    const symptom = symptomOf((waysOf(own.map(({ run }) => run))[0] as Run[])[0] as Run);
    return {
      leg,
      from,
      to,
      isSure,
      isLikely: isLasting && (hasThree || (branches.size >= 3 && isUnbroken)),
      failures: own,
      symptom,
    };
  });
}

/** Whether a job of another project that fails alike shares the outage. If that is wide and its symptom rare, any job may. */
const isSameTrouble = ({ leg, symptom }: Spell, job: JobRecord, isWide = true): boolean =>
  job.project.key !== leg.job.project.key &&
  (job.name === leg.job.name || (isWide && symptom !== COMMONEST_SYMPTOM));

function beganTogether(first: Spell, later: Spell): boolean {
  if (later.from === first.from) return true;
  if (later.from > first.to || first.symptom !== later.symptom) return false;
  if (isSameTrouble(first, later.leg.job)) return true;
  const between = resultsBetween(later.leg.results, first.from, later.from);
  return between.filter(({ hasFailed }) => !hasFailed).length <= 1;
}

export function groupsByOutage(failures: readonly Failure[]): Group[] {
  const spells = [...groupedBy(failures, ({ bout }) => bout.track.leg)]
    .flatMap(([leg, own]) => (leg.tracks.length > 1 ? spellsOf(leg, own) : []))
    .sort((a, b) => a.from - b.from);
  const outages: [Spell, ...Spell[]][] = [];
  for (const spell of spells) {
    const outage = outages
      .slice(-RECENT_OUTAGES)
      .find((own) => own.slice(0, LEADING_SPELLS).some((first) => beganTogether(first, spell)));
    if (outage) outage.push(spell);
    else outages.push([spell]);
  }
  const ofBouts = groupedBy(failures, ({ bout }) => bout);
  const convincing = outages.filter(
    (outage) => outage.some(({ isSure }) => isSure) || outage.filter(({ isLikely }) => isLikely).length > 1,
  );
  const struck = new Set(convincing.flat().flatMap((spell) => spell.failures.map(({ bout }) => bout)));
  const spared = groupedBy([...ofBouts.values()], ([first]) => first && symptomOf(first.run));
  /** Its failures in projects that have too few branches to show it by themselves. */
  const inOtherProjects = (outage: readonly Spell[], onset: number): Failure[] =>
    outage.flatMap((spell) =>
      (spared.get(spell.symptom) ?? []).flatMap((some) => {
        const { bout, result } = some[0] as Failure;
        const { leg } = bout.track;
        if (!isSameTrouble(spell, leg.job, outage.length > 2) || result.order < onset || struck.has(bout))
          return [];
        const since = [
          ...resultsBetween(leg.results, onset, result.order),
          ...resultsBetween(spell.leg.results, spell.to, result.order),
        ];
        if (!since.every(({ hasFailed }) => hasFailed)) return [];
        struck.add(bout);
        return some;
      }),
    );
  return convincing.map((outage) => {
    // One job's failure on a topic just before the project's others is that topic's own.
    const ofProjects = groupedBy(outage, ({ leg }) => leg.job.project.key);
    const onsetFor = ({ leg }: Spell): number => {
      const own = ofProjects.get(leg.job.project.key) ?? [];
      return own[(own.length - 1) >> 1]?.from ?? 0;
    };
    const own = outage.flatMap((spell) =>
      byBout(spell.failures).flatMap((some) => {
        const { bout } = some[0] as Failure;
        if (!bout.track.isTrunk) return some.filter(({ result }) => result.order >= onsetFor(spell));
        // A trunk that was red before is broken by itself. One that went red now is, until it passes.
        const whole = ofBouts.get(bout) ?? [];
        return whole[0] === some[0] ? whole : [];
      }),
    );
    return { kind: 'outage', failures: [...own, ...inOtherProjects(outage, outage[0].from)] };
  });
}
