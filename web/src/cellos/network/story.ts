import type { Refresh } from './refresh.ts';

/** A refresh, with the identical ones that followed it. */
export interface Chapter extends Refresh {
  times: number;
  lastTime: number | undefined;
  /** The addresses that the cell had afterwards. Undefined before the first drift event, or if they are redacted. */
  addresses: string[] | undefined;
  added: string[];
  removed: string[];
}

const essenceOf = ({ failure, threshold, rejected, setUp }: Refresh): string =>
  JSON.stringify({ failure, threshold, rejected, setUp }, (key, value: unknown) =>
    key === 'seq' ? 0 : value,
  );

export function without(addresses: readonly string[], others: readonly string[]): string[] {
  const known = new Set(others);
  return addresses.filter((address) => !known.has(address));
}

/** Whether a refresh only repeats the last chapter, as when a violation or a first answer is reported again. */
function repeats(last: Chapter, refresh: Refresh): boolean {
  const { drift } = refresh;
  if (essenceOf(last) !== essenceOf(refresh)) return false;
  if (!drift) return true;
  const isSameAnswer =
    drift.dnssec === last.drift?.dnssec && String(drift.current) === String(last.addresses);
  return drift.isFirst && isSameAnswer;
}

export function chaptersOf(refreshes: readonly Refresh[]): Chapter[] {
  const chapters: Chapter[] = [];
  for (const refresh of refreshes) {
    const { drift, time } = refresh;
    const last = chapters.at(-1);
    if (last && repeats(last, refresh)) {
      last.times++;
      last.lastTime = time;
      continue;
    }
    const before = (drift?.isFirst ? last?.addresses : drift?.previous) ?? [];
    chapters.push({
      ...refresh,
      times: 1,
      lastTime: time,
      addresses: drift ? drift.current : last?.addresses,
      added: without(drift?.current ?? [], before),
      removed: drift?.current ? without(before, drift.current) : [],
    });
  }
  return chapters;
}
