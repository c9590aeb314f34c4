import { maskedStepsOf } from '../../cellos/masked-json.ts';
import { MASK } from '../../cellos/masking.ts';

export interface JsonLine {
  depth: number;
  key: string | undefined;
  /** A bracket, or a value as it is written. */
  token: string;
  /** What to show until the reader asks, if the value is personal or looks like a credential. */
  mask: string | undefined;
  /** For a value, its dotted path without list indexes. */
  path: string | undefined;
}

const LONGEST_MASKED = 4000;

/** The first `limit` lines of a JSON text, laid out without parsing it, so that numbers stay exact. */
export function jsonLines(text: string, limit: number): { lines: JsonLine[]; hasMore: boolean } {
  const lines: JsonLine[] = [];
  let wasOpen = false;
  for (const { kind, token, key, depth, path, hidden } of maskedStepsOf(text, LONGEST_MASKED)) {
    const last = lines.at(-1);
    if (kind === 'close' && wasOpen && last) last.token += token;
    else if (lines.length === limit) return { lines, hasMore: true };
    else {
      const mask = hidden === undefined || hidden === MASK ? hidden : JSON.stringify(hidden);
      lines.push({ depth, key: typeof key === 'string' ? key : undefined, token, mask, path });
    }
    wasOpen = kind === 'open';
  }
  return { lines, hasMore: false };
}
