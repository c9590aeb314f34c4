/** Did several jobs start to fail together? */

import type { Failure, JobRecord, Result } from '../../../cellos/runs/job-record.ts';
import { groupedBy } from '../../../lib/lists.ts';
import { COMMONEST_SYMPTOM, countBefore, jobNamesOf, jobsOf } from './group.ts';

/** The failures of one `Bout` (consecutive failures) that no earlier grouping rule has claimed. */
export type Spell = readonly Failure[];

/** Fewer jobs than this may break at about the same time by chance. */
export const FEWEST_TOGETHER = 3;
/** To be wide, a cluster needs spells for this share of the legs that ran, or at least `SURELY_WIDE` spells. */
const LEAST_WIDE_SHARE = 0.15;
/** Without pipelines, failures coincide more easily, so a wide cluster needs more spells than `FEWEST_TOGETHER`. */
const [FEWEST_WIDE_WITHOUT_PIPELINES, SURELY_WIDE] = [5, 25];
const RECENT_CLUSTERS = 20;

export const firstOf = (spell: Spell): Failure => spell[0] as Failure;
const isInPipeline = ({ run }: Failure): boolean => run.stated.pipeline !== undefined;

const projectKeyOf = (spells: readonly Spell[]): string => firstOf(spells[0] as Spell).job.project.key;

/** Spells that began in one pipeline, and the `seq`s of the last pass before them, their start and the first mend. */
interface Onset {
  spells: Spell[];
  symptom: string;
  lastPass: number;
  start: number;
  end: number;
  /** The first spell is an exit 1 in a pipeline. That is weak evidence, so the `seq`s are of pipelines, not runs. */
  goesByPipeline: boolean;
}

function onsetOf(spells: Spell[]): Onset {
  const first = firstOf(spells[0] as Spell);
  const goesByPipeline = isInPipeline(first) && first.symptom === COMMONEST_SYMPTOM;
  const positionOf = (result: Result): number => (goesByPipeline ? result.order : result.run.firstSeq);
  const start = positionOf(first.result);
  const bouts = spells.map((spell) => firstOf(spell).bout);
  const withNoPass = goesByPipeline ? start - 1 : 0;
  return {
    spells,
    symptom: first.symptom,
    lastPass: Math.max(...bouts.map(({ before }) => (before ? positionOf(before) : withNoPass))),
    start,
    end: Math.min(...bouts.map(({ mendedBy }) => (mendedBy ? positionOf(mendedBy) : Infinity))),
    goesByPipeline,
  };
}

/**
 * Groups the spells that probably broke together. Those that began in one pipeline always share a group. Groups of
 * several pipelines may be merged, since a job shows a break late if its run was cancelled or is in another project.
 */
export function clustersOf(spells: readonly Spell[]): Spell[][] {
  const onsets = Array.from(groupedBy(spells, (spell) => firstOf(spell).result.order).values(), onsetOf);
  const chains: Onset[][] = [];
  for (const onset of onsets.sort((a, b) => a.start - b.start)) {
    const chain = chains.slice(-RECENT_CLUSTERS).find((own) => {
      const [first, last] = [own[0], own.at(-1)] as [Onset, Onset];
      if (first.symptom !== onset.symptom || onset.start >= first.end) return false;
      if (!onset.goesByPipeline) return onset.lastPass < last.start;
      const isStraggler = 2 * onset.spells.length <= first.spells.length;
      return (
        onset.lastPass < first.start &&
        (isStraggler || projectKeyOf(onset.spells) !== projectKeyOf(first.spells))
      );
    });
    if (chain) chain.push(onset);
    else chains.push([onset]);
  }
  return chains.flatMap((chain) => {
    const all = chain.flatMap((onset) => onset.spells);
    const names = jobNamesOf(all.map(firstOf)).length;
    const isOneJobInProjects = names === 1 && jobsOf(all.map(firstOf)).length > 1;
    const isTelling =
      names > 1 &&
      chain.every((onset) => !onset.goesByPipeline && isInPipeline(firstOf(onset.spells[0] as Spell)));
    return names >= FEWEST_TOGETHER || isOneJobInProjects || isTelling
      ? [all]
      : chain.map((onset) => onset.spells);
  });
}

/** Picks the clusters in which enough of a project's jobs failed to count as one incident, such as a bad pipeline. */
export function wideAmong(clusters: readonly Spell[][], jobs: readonly JobRecord[]): Spell[][] {
  const jobsOfProjects = groupedBy(jobs, ({ project }) => project.key);
  return [...groupedBy(clusters, projectKeyOf)].flatMap(([key, own]) => {
    const legs = (jobsOfProjects.get(key) ?? []).flatMap((job) => job.legs);
    const sizes = Float64Array.from(own, ({ length }) => length).sort();
    const rounds = legs.reduce((most, { results }) => Math.max(most, results.length), sizes.length);
    // How many legs usually start to fail together: the lower median over all pipelines, even those with no failure.
    const usual = sizes[((rounds - 1) >> 1) - (rounds - sizes.length)] ?? 0;
    return own.filter((cluster) => {
      const first = firstOf(cluster[0] as Spell);
      const fewest = isInPipeline(first) ? FEWEST_TOGETHER : FEWEST_WIDE_WITHOUT_PIPELINES;
      if (cluster.length < fewest || jobsOf(cluster.map(firstOf)).length < FEWEST_TOGETHER) return false;
      const { order } = first.result;
      const ran = isInPipeline(first)
        ? legs.filter(({ results }) => results[countBefore(results, order)]?.order === order)
        : legs;
      const share = cluster.length / ran.length;
      const isMany = share >= LEAST_WIDE_SHARE || cluster.length >= SURELY_WIDE;
      return share > 0.5 || (isMany && cluster.length > 2 * usual);
    });
  });
}
