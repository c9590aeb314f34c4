import type { Allowlist } from './allowlist.ts';
import type { Refresh } from './refresh.ts';
import { without } from './story.ts';

export interface Rules {
  cap: number;
  allowlist: Allowlist;
  rejects: boolean;
}

// Why one run's recorded answers for a hostname may be incomplete: the first was not seen (`start`), a later one was
// missed (`gap`), addresses were redacted or only counted (`unnamed`), or DNSSEC withheld an answer (`dnssec`).
export type Shortfall = 'start' | 'gap' | 'unnamed' | 'dnssec';

/** The result of applying a rebinding policy to one DNS answer, as the supervisor's `evaluate` does. */
interface Evaluation {
  /** Distinct addresses so far, this answer's included. */
  total: number;
  novel: string[];
  isOverCap: boolean;
  offList: string[];
  dropped: string[];
}

export interface Ruling extends Evaluation {
  seq: number;
  time: number | undefined;
  answer: string[];
}

export interface Trial {
  answers: number;
  flagged: Ruling[];
  /** The lowest cap that no answer would have exceeded. */
  smallestCap: number;
  shortfalls: Shortfall[];
}

/** Evaluates an answer, then commits to `history` what the cell would have been given. */
function decide(
  history: Set<string>,
  hostname: string,
  answer: string[],
  rules: Rules,
  unnamed = 0,
): Evaluation {
  const novel = answer.filter((address) => !history.has(address));
  const total = history.size + novel.length + unnamed;
  const isOverCap = total > history.size && total > rules.cap;
  const offList = answer.filter((address) => !rules.allowlist.allows(hostname, address));
  // An address that is off the allowlist still counts towards the cap.
  const refused = new Set([...novel.slice(Math.max(0, rules.cap - history.size)), ...offList]);
  const dropped = rules.rejects ? answer.filter((address) => refused.has(address)) : [];
  for (const address of without(answer, dropped)) history.add(address);
  return { total, novel, isOverCap, offList, dropped };
}

/** The resolver's answer: the addresses that the cell was given, and those that rebinding events named. */
function answerOf({ threshold, rejected }: Refresh, given: readonly string[]): string[] {
  const named = [threshold, ...rejected].flatMap((complaint) => complaint?.address ?? []);
  // The supervisor sorts as text, and the order decides which addresses fit under the cap.
  return [...new Set([...given, ...named])].sort();
}

/** Replays one run's DNS answers for a hostname under the rebinding policy `rules`, to see which it would flag. */
export function tryRules(hostname: string, refreshes: readonly Refresh[], rules: Rules): Trial {
  const trial: Trial = { answers: 0, flagged: [], smallestCap: 0, shortfalls: [] };
  const shortfalls = new Set<Shortfall>();
  const history = new Set<string>();
  const uncapped = new Set<string>();
  const recorded = new Set<string>();
  let given: string[] | undefined;

  const replay = (answer: string[], unnamed = 0): Evaluation => {
    const { total } = decide(uncapped, hostname, answer, { ...rules, cap: Infinity }, unnamed);
    trial.smallestCap = Math.max(trial.smallestCap, total);
    return decide(history, hostname, answer, rules, unnamed);
  };

  for (const refresh of refreshes) {
    const { seq, time, drift, threshold, failure, rejected } = refresh;
    if (refresh.setUp || failure?.isOwnLookup) continue;
    if (drift?.isFirst) for (const memory of [history, uncapped, recorded]) memory.clear();
    else if (!given || (drift && String(drift.previous) !== String(given))) {
      shortfalls.add(given ? 'gap' : 'start');
      given = drift?.previous ?? [];
      replay(given);
      for (const address of given) recorded.add(address);
    }
    given = drift ? (drift.current ?? []) : (given ?? []);
    const answer = answerOf(refresh, given);
    const counted = (threshold?.total ?? 0) - (threshold?.before ?? Infinity);
    const unnamed = Math.max(0, counted - answer.filter((address) => !recorded.has(address)).length);
    const isHidden = (drift && !drift.current) || rejected.some(({ address }) => address === undefined);
    if (unnamed > 0 || isHidden) shortfalls.add('unnamed');
    if (failure?.isWithheld) shortfalls.add('dnssec');
    for (const address of given) recorded.add(address);

    const decision = replay(answer, unnamed);
    trial.answers++;
    if (decision.isOverCap || decision.offList.length > 0)
      trial.flagged.push({ seq, time, answer, ...decision });
  }
  return { ...trial, shortfalls: [...shortfalls] };
}
