/** Did the same code fail and then pass, more than once? */

import { SIGTERM_EXIT } from '../../../cellos/cell.ts';
import { type Failure, isSameCode, type Track } from '../../../cellos/runs/job-record.ts';
import { groupedBy, joined } from '../../../lib/lists.ts';
import { byBout, countBefore, legsIn, resultsBetween, stands } from './group.ts';
import { firstOf, type Spell } from './together.ts';

/** A failure that lasted this many pipelines was a real break, even if a retry ended it. */
export const LONG_BOUT = 3;
/** Outside pipelines, this many failures in a row are a break and not flakiness. */
const LONG_STREAK = 5;
/** Results count as alternating only if the share of them that failed is between these bounds. */
const [LEAST_RATE, MOST_RATE] = [0.04, 0.75];
// A flaky job has recovered once over `LEAST_CALM` results have followed its last flake, and so long a streak has a
// probability under `CHANCE_OF_CALM` at its earlier rate of flakes.
const [LEAST_CALM, CHANCE_OF_CALM] = [10, 0.01];

const wasStopped = ({ run }: Failure): boolean => run.exitCode === SIGTERM_EXIT;

/** Whether a retry or a pass of the same commit ended the spell, before `LONG_BOUT` pipelines had failed. */
export function passedUnchanged(spell: Spell): boolean {
  const { bout, result } = spell.at(-1) as Failure;
  return bout.mendedBy !== undefined && bout.failedResults < LONG_BOUT && isSameCode(result, bout.mendedBy);
}

const tellsNoCode = ({ run, result }: Failure): boolean => !result.commit && !run.stated.pipeline;

/**
 * Whether the spell could be a flake: it was retried, or it failed one pipeline of a trunk and the next passed. If its
 * runs name no pipeline or commit, it need only be shorter than `LONG_BOUT` and, on a trunk, mended.
 */
function isBrief(spell: Spell): boolean {
  const { bout, result, run } = spell.at(-1) as Failure;
  const { track, mendedBy, failedResults } = bout;
  if (result.run !== run) return true;
  if (!spell.every(tellsNoCode)) return track.isTrunk && mendedBy !== undefined && failedResults === 1;
  return failedResults < LONG_BOUT && (mendedBy !== undefined || !track.isTrunk);
}

/** A track's short spells, if they recur often enough, between passes, to count as alternating results. */
function alternating(track: Track, spells: readonly Spell[]): Spell[] {
  const rate = (joined(spells).length - (spells.at(-1)?.length ?? 0) + 1) / (track.results.length + 2);
  const brief = spells.filter(
    ({ length }) => length < LONG_BOUT || (length < LONG_STREAK && rate ** length > CHANCE_OF_CALM / 10),
  );
  const failures = joined(brief);
  if (brief.length < 2) return [];
  const between = resultsBetween(
    track.results,
    failures[0]?.result.order ?? 0,
    failures.at(-1)?.result.order,
  );
  const density = failures.length / between.length;
  // Two failures far apart may be two accidents.
  const recurs = density > (brief.length > 2 ? LEAST_RATE : 2 / LEAST_CALM);
  return recurs && density <= MOST_RATE && brief.some((spell) => firstOf(spell).bout.mendedBy) ? brief : [];
}

/** The failures that show one project's job to be flaky. */
function evidenceAmong(own: readonly Spell[]): Failure[] {
  const proven = own.filter(passedUnchanged);
  const occasions = new Set(proven.map((spell) => firstOf(spell).bout.mendedBy?.order));
  if (occasions.size > 1) return joined(proven);

  const untold = own.filter((spell) => spell.every(tellsNoCode));
  const ofTrunks = groupedBy(untold, ([first]) => (first?.bout.track.isTrunk ? first.bout.track : undefined));
  return [...ofTrunks].flatMap(([track, some]) => joined(alternating(track, some)));
}

/**
 * The flaky failures among the spells of one job name: those that prove the job flaky in one project, and brief ones
 * with the same symptoms in any project. Spells with a SIGTERM exit are ignored.
 */
export function flakyAmong(spells: readonly Spell[]): Failure[] {
  const own = spells.filter((spell) => !spell.some(wasStopped));
  const evidence = new Set(
    [...groupedBy(own, (spell) => firstOf(spell).job).values()].flatMap(evidenceAmong),
  );
  const symptoms = new Set(Array.from(evidence, ({ symptom }) => symptom));
  const isAlike = (spell: Spell): boolean =>
    (passedUnchanged(spell) || isBrief(spell)) && spell.every(({ symptom }) => symptoms.has(symptom));
  return joined(own.filter((spell) => evidence.has(firstOf(spell)) || isAlike(spell)));
}

export function hasCalmed(failures: readonly Failure[]): boolean {
  const orders = Float64Array.from(failures, ({ result }) => result.order).sort();
  const countFrom = (order = 0): number =>
    legsIn(failures).reduce((sum, { results }) => sum + results.length - countBefore(results, order), 0);
  const calm = countFrom((orders.at(-1) ?? 0) + 1);
  const rate = byBout(failures).length / (countFrom() - calm + 1);
  return !failures.some(stands) && calm > Math.max(LEAST_CALM, Math.log(CHANCE_OF_CALM) / Math.log(1 - rate));
}
