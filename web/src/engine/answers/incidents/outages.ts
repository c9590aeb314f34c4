/** Did the same jobs start to fail in pipeline after pipeline, whatever the branch? */

import { type Failure, type JobRecord, type Leg, passesOf } from '../../../cellos/runs/job-record.ts';
import { groupedBy } from '../../../lib/lists.ts';
import { byBout, COMMONEST_SYMPTOM, countBefore, type Group, waysOf } from './group.ts';
import { stretchesOf } from './stretches.ts';

/** The assumed failure rate during an outage, and the lowest rate assumed for a job outside one. */
const [OUTAGE_RATE, LEAST_USUAL_RATE] = [0.85, 0.05];
/**
 * Thresholds for a streak's score, a log-likelihood ratio. A job that seldom fails reaches them by failing on two,
 * three and four branches in a row. Two branches can join an outage, and four prove an outage. So do three, if they
 * include a trunk or if the failures persist in several jobs.
 */
const [JOINING_SCORE, LIKELY_SCORE, SURE_SCORE] = [5, 8, 11];
/** A second failure on the same branch is no new evidence, but extends the outage. */
const REPEAT_SCORE = 0.01;

/** A streak is compared with the `LEADING_STREAKS` first streaks of the `RECENT_OUTAGES` latest outages. */
const [RECENT_OUTAGES, LEADING_STREAKS] = [20, 3];

/** One leg's failures on branch after branch. Streaks that began together form an outage. */
interface Streak {
  leg: Leg;
  failures: Failure[];
  /** The commonest symptom of the failures. */
  symptom: string;
  from: number;
  to: number;
  /** One sure streak proves an outage, and so do two likely streaks. */
  isSure: boolean;
  isLikely: boolean;
}

function streaksOf(leg: Leg, failures: readonly Failure[]): Streak[] {
  const { results } = leg;
  const failuresOf = groupedBy(failures, ({ result }) => (result.hasFailed ? result : undefined));
  const passes = passesOf(leg).length;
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
    const own = within.flatMap((result) => failuresOf.get(result) ?? []);
    const symptom = waysOf(own)[0]?.[0]?.symptom ?? '';
    const hasTrunk = [...branches].some((track) => track.isTrunk);
    // Two branches are enough if one is a trunk and at least three results in a row fail, mostly not with exit 1.
    const isRare = symptom !== COMMONEST_SYMPTOM && isUnbroken && within.length > 2;
    const isSure = hasTrunk ? hasThree || isRare : hasThree && score >= SURE_SCORE;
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

const passesBetween = (leg: Leg, a: number, b: number): number =>
  Math.abs(countBefore(passesOf(leg), a) - countBefore(passesOf(leg), b));

/**
 * Whether `job` could be in the streak's outage. A job with the same name could, if it is in another project. Any other
 * could if the caller has found the outage widespread (`isWide`) and the streak's symptom is not exit 1.
 */
const mayShare = ({ leg, symptom }: Streak, job: JobRecord, isWide: boolean): boolean =>
  job.name === leg.job.name ? job !== leg.job : isWide && symptom !== COMMONEST_SYMPTOM;

function beganTogether(first: Streak, later: Streak): boolean {
  // In one pipeline only the cause must match, since one mistake can give different exit codes.
  if (later.from === first.from && first.symptom.split(' ')[0] === later.symptom.split(' ')[0]) return true;
  if (later.from > first.to || first.symptom !== later.symptom) return false;
  return (
    mayShare(first, later.leg.job, first.leg.job.project.key !== later.leg.job.project.key) ||
    passesBetween(later.leg, first.from, later.from) <= 1
  );
}

type Outage = [Streak, ...Streak[]];

function outagesOf(failures: readonly Failure[]): Outage[] {
  const streaks = [...groupedBy(failures, ({ bout }) => bout.track.leg)]
    .flatMap(([leg, own]) => (leg.tracks.length > 1 ? streaksOf(leg, own) : []))
    .sort((a, b) => a.from - b.from);
  const outages: Outage[] = [];
  for (const streak of streaks) {
    const outage = outages
      .slice(-RECENT_OUTAGES)
      .find((own) => own.slice(0, LEADING_STREAKS).some((first) => beganTogether(first, streak)));
    if (outage) outage.push(streak);
    else outages.push([streak]);
  }
  return outages.filter(
    (outage) => outage.some(({ isSure }) => isSure) || outage.filter(({ isLikely }) => isLikely).length > 1,
  );
}

/** Whether a bout outside the outage's streaks joins it: `mayShare` allows its job, and it began with `streak`. */
function joins(outage: Outage, { bout, result }: Failure, streak: Streak): boolean {
  const { leg } = bout.track;
  const nearest = Math.min(streak.to, Math.max(streak.from, result.order));
  return (
    mayShare(streak, leg.job, outage.length > 2) &&
    passesBetween(streak.leg, nearest, result.order) === 0 &&
    passesBetween(leg, streak.from, result.order) === 0 &&
    (bout.mendedBy?.order ?? Infinity) > streak.from
  );
}

export function groupsByOutage(failures: readonly Failure[]): Group[] {
  const outages = outagesOf(failures);
  const ofBouts = groupedBy(failures, ({ bout }) => bout);
  const struck = new Set(outages.flat().flatMap((streak) => streak.failures.map(({ bout }) => bout)));
  const others = groupedBy([...ofBouts.values()], ([first]) =>
    first && !struck.has(first.bout) ? first.symptom : undefined,
  );
  const joinersOf = (outage: Outage, streak: Streak): Failure[] =>
    (others.get(streak.symptom) ?? []).flatMap((some) => {
      const first = some[0] as Failure;
      if (!joins(outage, first, streak) || struck.has(first.bout)) return [];
      struck.add(first.bout);
      return some;
    });
  return outages.map((outage) => {
    // In an exit 1 streak, a topic's failure is left out if it came before half of the project's streaks had begun.
    const ofProjects = groupedBy(outage, ({ leg }) => leg.job.project.key);
    const onsetFor = ({ leg, symptom }: Streak): number => {
      const own = symptom === COMMONEST_SYMPTOM ? (ofProjects.get(leg.job.project.key) ?? []) : [];
      return own[(own.length - 1) >> 1]?.from ?? 0;
    };
    const own = outage.flatMap((streak) =>
      byBout(streak.failures).flatMap((some) => {
        const { bout } = some[0] as Failure;
        if (!bout.track.isTrunk) return some.filter(({ result }) => result.order >= onsetFor(streak));
        // On a trunk the outage takes all of a bout's failures, or none if the bout began before the streak.
        const whole = ofBouts.get(bout) ?? [];
        return whole[0] === some[0] ? whole : [];
      }),
    );
    const joiners = outage.flatMap((streak) => joinersOf(outage, streak));
    return { kind: 'outage', failures: [...own, ...joiners] };
  });
}
