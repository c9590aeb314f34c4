import { atom } from 'nanostores';
import { engineStatus } from '../../client/status.ts';
import { ask } from '../../client/use-answer.ts';
import type { Status } from '../../engine/status.ts';
import { zone } from '../../ui/preferences.ts';
import { Gatherer } from './gatherer.ts';
import { notifyOfMatches, notifyOfOutage } from './notify.ts';
import { rereadPermission } from './permission.ts';
import { type Watched, watches } from './watches.ts';

const BETWEEN_ROUNDS_MS = 500;
const LONG_OUTAGE_MS = 60_000;
const NO_NEWS = { count: 0, latest: [] };

/** What a watch has found. A watch has no entry until the engine first answers for it. */
export interface Progress {
  matches: number;
  problem?: string;
}

export const progress = atom<ReadonlyMap<Watched, Progress>>(new Map());

const followers = new WeakMap<Watched, { id: number; gatherer: Gatherer }>();
let lastId = 0;
let roundAt = -Infinity;
let isAsking = false;
let outage: { since: number; isTold: boolean } | undefined;

function followerOf(watched: Watched): { id: number; gatherer: Gatherer } {
  const follower = followers.get(watched) ?? { id: ++lastId, gatherer: new Gatherer() };
  followers.set(watched, follower);
  return follower;
}

function record(watched: Watched, added: number, problem?: string): void {
  const before = progress.get().get(watched);
  if (before && added === 0 && problem === before.problem) return;
  const kept = [...progress.get()].filter(([one]) => watches.get().includes(one));
  progress.set(new Map(kept).set(watched, { matches: (before?.matches ?? 0) + added, problem }));
}

async function follow(watched: Watched, { connection, seq }: Status): Promise<void> {
  const { id, gatherer } = followerOf(watched);
  const ids = watches.get().map((one) => followerOf(one).id);
  const question = { ...watched, id, ids, settledSeq: seq } as const;
  // While the console catches up, old events still arrive, and runs look unfinished that are not.
  const answer =
    connection === 'live'
      ? await ask('news', question, { at: undefined, isUtc: zone.get() === 'utc' })
      : undefined;
  if (!watches.get().includes(watched)) return;
  const news = answer && !answer.problem ? answer : NO_NEWS;
  if (answer) record(watched, news.count, answer.problem?.message);
  const gathered = gatherer.add(news, performance.now());
  if (gathered) notifyOfMatches(watched, gathered);
}

function noteOutage({ connection, fault }: Status): void {
  const isOut = connection !== 'live' && connection !== 'file' && watches.get().length > 0;
  outage = isOut ? (outage ?? { since: performance.now(), isTold: false }) : undefined;
  if (!outage || outage.isTold || performance.now() - outage.since < LONG_OUTAGE_MS) return;
  outage.isTold = true;
  notifyOfOutage(fault?.cause);
}

async function takeRound(): Promise<void> {
  const isNew = watches.get().some((watched) => !followers.has(watched));
  if (isAsking || (!isNew && performance.now() - roundAt < BETWEEN_ROUNDS_MS)) return;
  isAsking = true;
  rereadPermission();
  noteOutage(engineStatus.get());
  for (const watched of watches.get()) {
    await follow(watched, engineStatus.get()).catch((error: unknown) => record(watched, 0, String(error)));
  }
  roundAt = performance.now();
  isAsking = false;
}

/** Rounds follow the engine's status, which keeps coming in a hidden tab, where timers are throttled. */
export function followWatches(): () => void {
  const stops = [engineStatus.listen(takeRound), watches.listen(takeRound)];
  outage = undefined;
  void takeRound();
  return () => {
    for (const stop of stops) stop();
  };
}
