/** Did the same jobs start to fail in pipeline after pipeline, whatever the branch? */

import type { Failure, JobRecord, Leg } from '../../../cellos/runs/job-record.ts';
import { passesOf } from '../../../cellos/runs/job-record.ts';
import type { Run } from '../../../cellos/runs/run.ts';
import { groupedBy } from '../../../lib/push-to.ts';
import type { Group } from './group.ts';
import { byBout, COMMONEST_SYMPTOM, countBefore, symptomOf, waysOf } from './group.ts';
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
    const symptom = symptomOf((waysOf(own.map(({ run }) => run))[0] as Run[])[0] as Run);
    const hasTrunk = [...branches].some((track) => track.isTrunk);
    // A rare symptom on a trunk and a topic at once is no coincidence.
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

/** Jobs of one name fail together in several projects. Any jobs do, if the symptom is a rare one. */
const mayShare = ({ leg, symptom }: Spell, job: JobRecord, isWide: boolean): boolean =>
  job.name === leg.job.name ? job !== leg.job : isWide && symptom !== COMMONEST_SYMPTOM;

function beganTogether(first: Spell, later: Spell): boolean {
  // One mistake can make commands exit with different codes, but hardly run out of memory as well.
  if (later.from === first.from && first.symptom.split(' ')[0] === later.symptom.split(' ')[0]) return true;
  if (later.from > first.to || first.symptom !== later.symptom) return false;
  return (
    mayShare(first, later.leg.job, first.leg.job.project.key !== later.leg.job.project.key) ||
    passesBetween(later.leg, first.from, later.from) <= 1
  );
}

type Outage = [Spell, ...Spell[]];

function outagesOf(failures: readonly Failure[]): Outage[] {
  const spells = [...groupedBy(failures, ({ bout }) => bout.track.leg)]
    .flatMap(([leg, own]) => (leg.tracks.length > 1 ? spellsOf(leg, own) : []))
    .sort((a, b) => a.from - b.from);
  const outages: Outage[] = [];
  for (const spell of spells) {
    const outage = outages
      .slice(-RECENT_OUTAGES)
      .find((own) => own.slice(0, LEADING_SPELLS).some((first) => beganTogether(first, spell)));
    if (outage) outage.push(spell);
    else outages.push([spell]);
  }
  return outages.filter(
    (outage) => outage.some(({ isSure }) => isSure) || outage.filter(({ isLikely }) => isLikely).length > 1,
  );
}

/** Whether a bout began during an outage, in a job that has run on too few branches to show that by itself. */
function joins(outage: Outage, { bout, result }: Failure, spell: Spell): boolean {
  const { leg } = bout.track;
  const nearest = Math.min(spell.to, Math.max(spell.from, result.order));
  return (
    mayShare(spell, leg.job, outage.length > 2) &&
    passesBetween(spell.leg, nearest, result.order) === 0 &&
    passesBetween(leg, spell.from, result.order) === 0 &&
    (bout.mendedBy?.order ?? Infinity) > spell.from
  );
}

export function groupsByOutage(failures: readonly Failure[]): Group[] {
  const outages = outagesOf(failures);
  const ofBouts = groupedBy(failures, ({ bout }) => bout);
  const struck = new Set(outages.flat().flatMap((spell) => spell.failures.map(({ bout }) => bout)));
  const others = groupedBy([...ofBouts.values()], ([first]) =>
    first && !struck.has(first.bout) ? symptomOf(first.run) : undefined,
  );
  const joinersOf = (outage: Outage, spell: Spell): Failure[] =>
    (others.get(spell.symptom) ?? []).flatMap((some) => {
      const first = some[0] as Failure;
      if (!joins(outage, first, spell) || struck.has(first.bout)) return [];
      struck.add(first.bout);
      return some;
    });
  return outages.map((outage) => {
    // One job's exit with 1 on a topic, just before the project's other jobs fail, is that topic's own.
    const ofProjects = groupedBy(outage, ({ leg }) => leg.job.project.key);
    const onsetFor = ({ leg, symptom }: Spell): number => {
      const own = symptom === COMMONEST_SYMPTOM ? (ofProjects.get(leg.job.project.key) ?? []) : [];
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
    const joiners = outage.flatMap((spell) => joinersOf(outage, spell));
    return { kind: 'outage', failures: [...own, ...joiners] };
  });
}
