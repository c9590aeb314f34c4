import type { Numbered } from '../../cellos/event.ts';
import type { RunRecord } from '../../cellos/runs/record.ts';
import { Step } from '../../cellos/runs/steps.ts';
import { type RunStory, storyOf } from '../../cellos/runs/story.ts';
import { type SecretUse, usesOf } from '../../cellos/secret-use.ts';
import { eventAt } from '../log/segment.ts';
import type { HeldRun } from '../state/run-index.ts';
import type { Store } from '../state/store.ts';
import { cellRow } from './cells.ts';
import { preludeOf } from './run-prelude.ts';
import type { RunRow } from './runs.ts';
import type { Scene } from './scene.ts';

export interface RunDetail {
  run: RunRow;
  story: RunStory;
  secrets: SecretUse[];
  /** Its place among the cell's held runs, from 1, and the first events of its neighbours there. */
  ordinal: number;
  runCount: number;
  earlier: number | undefined;
  later: number | undefined;
  /** The time of the moment shown. */
  now: number | undefined;
}

/** Why there is no run to show. */
export type NoRun = { missing: 'event' | 'run' | 'yet' };

/** A run's proxies may report without end, so only this many are read from each end. One that did not start is told of last. */
const MOST_ASIDES = 500;

function runWith(store: Store, seq: number): HeldRun | undefined {
  const place = store.log.find(seq);
  return store.cells.runBeginningAt((place && store.markAt(place)?.run?.first.seq) ?? seq);
}

function eventsOf({ log }: Store, { marks }: RunRecord): Numbered[] {
  const unread = new Set(marks.filter(({ step }) => step === Step.aside).slice(MOST_ASIDES, -MOST_ASIDES));
  return marks.flatMap((mark) => {
    const { seq } = mark;
    const place = unread.has(mark) ? undefined : log.find(seq);
    return place ? [{ seq, event: eventAt(place) }] : [];
  });
}

/** The run that an event belongs to. */
export function run(scene: Scene, { seq }: { seq: number }): RunDetail | NoRun {
  const { store, at = Infinity } = scene;
  const found = runWith(store, seq);
  if (!found) return { missing: store.log.find(seq) ? 'run' : 'event' };
  const { entry } = found;
  if (found.record.first.seq > at) return { missing: 'yet' };
  const record = found.record.upTo(at);
  const shown = store.cells.runOf(entry, found.record, scene);
  const held = entry.heldRuns(store.evictedUpTo + 1, scene.at);
  const place = held.indexOf(found.record);
  return {
    run: cellRow(scene, shown),
    story: storyOf(eventsOf(store, record), preludeOf(scene, record, held[place - 1])),
    secrets: usesOf(shown, record, (after, upTo = at) => store.gaps.hasBetween(after, upTo)),
    ordinal: place + 1,
    runCount: held.length,
    earlier: held[place - 1]?.first.seq,
    later: held[place + 1]?.first.seq,
    now: scene.now,
  };
}
