// Not Intl.NumberFormat: loading its locale data delays the first screen.
export function count(value: number): string {
  return String(Math.round(value)).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function plural(value: number, noun: string, nouns = `${noun}s`): string {
  return `${count(value)} ${value === 1 ? noun : nouns}`;
}

export function duration(milliseconds: number): string {
  const seconds = Math.round(milliseconds / 1000);
  const minutes = Math.floor(seconds / 60);
  const hours = Math.floor(minutes / 60);
  if (milliseconds < 999.5) return `${Math.round(milliseconds)} ms`;
  if (milliseconds < 9950) return `${Number((milliseconds / 1000).toFixed(1))} s`;
  if (seconds < 60) return `${seconds} s`;
  if (minutes < 10 && seconds % 60 > 0) return `${minutes} min ${seconds % 60} s`;
  if (minutes < 60) return `${minutes} min`;
  if (hours < 48) return minutes % 60 > 0 ? `${hours} h ${minutes % 60} min` : `${hours} h`;
  return `${count(Math.floor(hours / 24))} days${hours % 24 > 0 ? ` ${hours % 24} h` : ''}`;
}

/** Time that is added up is counted in hours, however many. */
export function totalDuration(milliseconds: number): string {
  const hours = milliseconds / 3_600_000;
  return hours < 48 ? duration(milliseconds) : `${count(hours)} h`;
}

/** To the millisecond, as in "82 h 3 min 5.12 s". */
export function exactDuration(milliseconds: number): string {
  const whole = Math.round(milliseconds);
  if (whole < 1000) return `${whole} ms`;
  const parts = {
    h: Math.floor(whole / 3_600_000),
    min: Math.floor(whole / 60_000) % 60,
    s: (whole % 60_000) / 1000,
  };
  return Object.entries(parts)
    .flatMap(([unit, value]) => (value > 0 ? `${value} ${unit}` : []))
    .join(' ');
}

/** Undefined when a time is missing, or when two clocks disagree so much that the span is negative. */
export function spanBetween(from: number | undefined, to: number | undefined): number | undefined {
  return from === undefined || to === undefined || to < from ? undefined : to - from;
}

export function clip(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length - 1)}…` : text;
}

/** For a text whose end matters most. */
export function clipMiddle(text: string, length: number): string {
  const head = Math.floor(length / 3);
  return text.length > length ? `${text.slice(0, head)}…${text.slice(head + 1 - length)}` : text;
}

/** Enough of a commit's hash to tell it by. Any other name of a revision stays whole. */
export const shortCommit = (commit: string): string =>
  /^[\da-f]+$/.test(commit) ? commit.slice(0, 8) : commit;

export function listOf(items: readonly string[], shown = 3): string {
  const rest = items.length - shown;
  return items.slice(0, shown).join(', ') + (rest > 0 ? ` and ${count(rest)} more` : '');
}

/** Quotes a word for a POSIX shell. */
export function shellWord(word: string): string {
  return /^[\w@%+:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

export function rangeWords({ from, to }: { from: number; to: number }): string {
  return from === to ? `#${from}` : `#${from} to #${to}`;
}

/** Never 0% of something, nor 100% of less than all. */
export function shareWords(part: number, whole: number): string {
  const percent = Math.round((100 * part) / whole);
  if (percent === 0 && part > 0) return '<1%';
  return percent === 100 && part < whole ? '>99%' : `${percent}%`;
}
