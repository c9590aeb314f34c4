import { isOpen } from '../../../cellos/cell.ts';
import type { Run } from '../../../cellos/runs/run.ts';

/** What a group of lanes stands for. The key is empty for the group of runs with no known spec. */
export interface GroupName {
  kind: 'formation' | 'cell' | 'job' | 'spec';
  key: string;
  name: string;
}

export interface TimedRun {
  run: Run;
  from: number;
  /** Infinity while the run is open. For an unknown run, the time of its last event. */
  to: number;
}

export interface Lane {
  group: LaneGroup;
  /** In the order of their first events. */
  runs: TimedRun[];
  freeAt: number;
  /** Goes up whenever the lane's runs change. */
  version: number;
}

export interface LaneGroup extends GroupName {
  lanes: Lane[];
  runCount: number;
  failures: number;
  /** Runs that found no free lane, and lie over others in the last one. */
  overlapping: number;
}

/** The placing of one array of runs, recorded so that it can be undone. */
interface Laid {
  runs: readonly Run[];
  steps: { lane: Lane; wasFreeAt: number }[];
  untimed: number;
  /** Start and end times that were outside the time scale. The runs are laid out again if one comes within it. */
  wild: number[];
  earliest: number;
  latest: number;
  hasOpenRun: boolean;
  /** The layout was pinned, so the runs kept their old lanes, and must be laid out again once it is not. */
  wasPinned: boolean;
}

/** The most lanes that a folded group gets. More would let one wide formation push the others off the screen. */
export const FOLDED_LANES = 12;

const troubleOf = ({ failures, runCount }: LaneGroup): number =>
  Number(failures > 0) + Number(failures === runCount);

/** Puts groups whose runs all failed first, then those with some failures. Among equals, the unnamed group is last. */
function troubleFirst(a: LaneGroup, b: LaneGroup): number {
  return troubleOf(b) - troubleOf(a) || Number(!a.key) - Number(!b.key);
}

/**
 * Assigns runs to lanes. A change is nearly always among the newest runs, so only those are laid out again. At 120,000
 * runs, that takes about a thirtieth of the time of a whole layout.
 */
export class Layout {
  readonly #groupOf: (run: Run) => GroupName;
  readonly #opened: readonly string[];
  readonly #groups = new Map<string, LaneGroup>();
  readonly #laid: Laid[] = [];
  #order: LaneGroup[] = [];
  /** For each group, a time before which no lane is free, so that unfolding 20,000 lanes takes 0.1 s and not 0.9 s. */
  readonly #soonest = new Map<LaneGroup, number>();
  lanes: Lane[] = [];

  constructor(groupOf: (run: Run) => GroupName, opened: readonly string[]) {
    this.#groupOf = groupOf;
    this.#opened = opened;
  }

  /** How many runs have no usable time, and the span of the others. */
  extent(): { untimed: number; earliest: number; latest: number; hasOpenRun: boolean } {
    return {
      untimed: this.#laid.reduce((sum, { untimed }) => sum + untimed, 0),
      earliest: Math.min(...this.#laid.map(({ earliest }) => earliest)),
      latest: Math.max(...this.#laid.map(({ latest }) => latest)),
      hasOpenRun: this.#laid.some(({ hasOpenRun }) => hasOpenRun),
    };
  }

  /** While `isPinned`, groups keep their order and height and runs their lanes; new groups join at the end. */
  update(parts: readonly (readonly Run[])[], isPinned: boolean, isOnScale: (time: number) => boolean): void {
    const laid = this.#laid;
    let same = 0;
    const holds = ({ runs, wasPinned, wild, steps, earliest, latest }: Laid): boolean =>
      runs === parts[same] &&
      (isPinned || !wasPinned) &&
      !wild.some(isOnScale) &&
      (steps.length === 0 || (isOnScale(earliest) && isOnScale(latest)));
    while (same < laid.length && holds(laid[same] as Laid)) same++;
    if (same === laid.length && same === parts.length) return;
    const pinnedLanes = isPinned && this.#order.length > 0 ? new Map<number, Lane>() : undefined;
    const fixed = new Set(pinnedLanes && this.#order);
    for (const { steps } of laid.splice(same).reverse()) this.#takeBack(steps, pinnedLanes);
    if (!pinnedLanes) this.#dropEmpty();
    this.#soonest.clear();
    for (const runs of parts.slice(same)) laid.push(this.#lay(runs, isOnScale, fixed, pinnedLanes));
    const groups = [...this.#groups.values()];
    this.#order = pinnedLanes
      ? [...this.#order, ...groups.filter((group) => !fixed.has(group))]
      : groups.sort(troubleFirst);
    this.lanes = this.#order.flatMap(({ lanes }) => lanes);
  }

  #takeBack(steps: Laid['steps'], pinnedLanes: Map<number, Lane> | undefined): void {
    for (const { lane, wasFreeAt } of steps.reverse()) {
      const { run, from } = lane.runs.pop() as TimedRun;
      pinnedLanes?.set(run.firstSeq, lane);
      lane.freeAt = wasFreeAt;
      count(lane, run, from, -1);
    }
  }

  #dropEmpty(): void {
    for (const [key, group] of this.#groups) {
      if (group.runCount === 0) this.#groups.delete(key);
      else if (group.lanes.at(-1)?.runs.length === 0)
        group.lanes = group.lanes.filter(({ runs }) => runs.length > 0);
    }
  }

  #lay(
    runs: readonly Run[],
    isOnScale: (time: number) => boolean,
    fixed: ReadonlySet<LaneGroup>,
    pinnedLanes: Map<number, Lane> | undefined,
  ): Laid {
    const laid: Laid = {
      runs,
      steps: [],
      untimed: 0,
      wild: [],
      earliest: Infinity,
      latest: -Infinity,
      hasOpenRun: false,
      wasPinned: !!pinnedLanes,
    };
    for (const run of runs) {
      const from = run.startedAt ?? run.firstTime ?? run.endedAt;
      const end = run.endedAt ?? run.lastTime ?? from;
      for (const time of [from, end]) if (time !== undefined && !isOnScale(time)) laid.wild.push(time);
      if (from === undefined || end === undefined || !isOnScale(from)) {
        laid.untimed++;
        continue;
      }
      const heardAt = isOnScale(end) ? Math.max(from, end) : from;
      const timed = { run, from, to: isOpen(run) ? Infinity : heardAt };
      const group = this.#groupFor(run);
      const lane = pinnedLanes?.get(run.firstSeq) ?? this.#laneFor(group, from, fixed.has(group));
      laid.steps.push({ lane, wasFreeAt: lane.freeAt });
      laid.earliest = Math.min(laid.earliest, from);
      laid.latest = Math.max(laid.latest, heardAt);
      laid.hasOpenRun ||= isOpen(run);
      count(lane, run, from, 1);
      lane.runs.push(timed);
      lane.freeAt = Math.max(lane.freeAt, timed.to);
      if (lane.freeAt < (this.#soonest.get(group) ?? -Infinity)) this.#soonest.set(group, lane.freeAt);
    }
    return laid;
  }

  #groupFor(run: Run): LaneGroup {
    const name = this.#groupOf(run);
    const id = `${name.kind} ${name.key}`;
    const group = this.#groups.get(id) ?? { ...name, lanes: [], runCount: 0, failures: 0, overlapping: 0 };
    this.#groups.set(id, group);
    return group;
  }

  #laneFor(group: LaneGroup, from: number, isFixed: boolean): Lane {
    const { lanes } = group;
    if (from >= (this.#soonest.get(group) ?? -Infinity)) {
      const free = lanes.find(({ freeAt }) => freeAt <= from);
      if (free) return free;
      this.#soonest.set(
        group,
        lanes.reduce((least, { freeAt }) => Math.min(least, freeAt), Infinity),
      );
    }
    const isFull = isFixed || (lanes.length >= FOLDED_LANES && !this.#opened.includes(group.key));
    if (!isFull) lanes.push({ group, runs: [], freeAt: -Infinity, version: 0 });
    return lanes.at(-1) as Lane;
  }
}

/** Adds a run to its group's totals, or with -1 takes it out. `lane.freeAt` must not include the run. */
function count(lane: Lane, run: Run, from: number, times: 1 | -1): void {
  const { group } = lane;
  lane.version++;
  group.runCount += times;
  if (run.state === 'failed') group.failures += times;
  if (from < lane.freeAt) group.overlapping += times;
}
