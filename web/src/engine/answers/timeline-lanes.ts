import type { Cell } from '../../cellos/cell.ts';

import type { TimedRun } from './timeline-runs.ts';

/** A formation or a spec. The key is empty for the runs that have none. */
export interface GroupName {
  key: string;
  name: string;
}

export interface Lane {
  group: Group;
  /** In order of their start. */
  runs: TimedRun[];
  freeAt: number;
}

export interface Group extends GroupName {
  lanes: Lane[];
  runCount: number;
  failures: number;
  /** Runs that found no free lane, and lie over others in the last one. */
  overlapping: number;
}

export interface Layout {
  groups: Group[];
  lanes: Lane[];
}

/** More would let one wide formation push the others off the screen. */
export const FOLDED_LANES = 12;

function put(lane: Lane, run: TimedRun): void {
  if (run.from < lane.freeAt) lane.group.overlapping++;
  lane.runs.push(run);
  lane.freeAt = Math.max(lane.freeAt, run.to);
}

function addLane(group: Group): Lane {
  const lane = { group, runs: [], freeAt: -Infinity };
  group.lanes.push(lane);
  return lane;
}

function pack(
  group: Group,
  runs: readonly TimedRun[],
  mostLanes: number,
  places?: Map<number, number>,
): void {
  // No lane is free before this, which spares a search of thousands when all run at once.
  let soonest = -Infinity;
  const freeLane = (run: TimedRun): Lane | undefined => {
    if (run.from < soonest) return undefined;
    const free = group.lanes.find(({ freeAt }) => freeAt <= run.from);
    if (!free) soonest = group.lanes.reduce((least, { freeAt }) => Math.min(least, freeAt), Infinity);
    return free;
  };
  for (const run of runs) {
    const kept = group.lanes[places?.get(run.key) ?? -1];
    const lane = kept ?? freeLane(run) ?? group.lanes[mostLanes - 1] ?? addLane(group);
    put(lane, run);
    soonest = Math.min(soonest, lane.freeAt);
    if (run.cell.cause) group.failures++;
  }
  group.runCount = runs.length;
}

/** Otherwise they stay in the order of their first runs. */
function troubleFirst(a: Group, b: Group): number {
  return Math.sign(b.failures) - Math.sign(a.failures) || Number(!a.key) - Number(!b.key);
}

/**
 * Puts runs, given in order of their start, into lanes. With `held`, its groups keep their order and
 * height and its runs their lanes; new groups join at the end.
 */
export function layOut(
  runs: readonly TimedRun[],
  groupOf: (cell: Cell) => GroupName,
  opened: readonly string[],
  held?: Layout,
): Layout {
  const members = new Map<string, GroupName & { runs: TimedRun[]; before?: Group }>(
    held?.groups.map((before) => [before.key, { key: before.key, name: before.name, runs: [], before }]),
  );
  for (const run of runs) {
    const { key, name } = groupOf(run.cell);
    if (members.get(key)?.runs.push(run) === undefined) members.set(key, { key, name, runs: [run] });
  }
  const groups = [...members.values()].map(({ key, name, runs: own, before }) => {
    const group: Group = { key, name, lanes: [], runCount: 0, failures: 0, overlapping: 0 };
    const places = before && new Map<number, number>();
    for (const [index, lane] of before?.lanes.entries() ?? []) {
      addLane(group);
      for (const run of lane.runs) places?.set(run.key, index);
    }
    pack(group, own, before?.lanes.length ?? (opened.includes(key) ? Infinity : FOLDED_LANES), places);
    return group;
  });
  if (!held) groups.sort(troubleFirst);
  return { groups, lanes: groups.flatMap(({ lanes }) => lanes) };
}
