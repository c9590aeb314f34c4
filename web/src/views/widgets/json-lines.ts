import { MASK, maskedValue } from '../../cellos/masking.ts';
import { plainText, stepsOf } from '../../lib/json-text.ts';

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

function maskOf(token: string, path: string): string | undefined {
  const start = plainText(token).slice(0, LONGEST_MASKED);
  const hidden = maskedValue(path, start);
  if (hidden === start) return undefined;
  return hidden === MASK ? MASK : JSON.stringify(hidden);
}

/** The first `limit` lines of a JSON text, laid out without parsing it, so that numbers stay exact. */
export function jsonLines(text: string, limit: number): { lines: JsonLine[]; hasMore: boolean } {
  const lines: JsonLine[] = [];
  const trail: (string | number | undefined)[] = [];
  let wasOpen = false;
  for (const { kind, token, key, depth } of stepsOf(text)) {
    const last = lines.at(-1);
    if (kind === 'close' && wasOpen && last) last.token += token;
    else if (lines.length === limit) return { lines, hasMore: true };
    else {
      trail.splice(depth, trail.length, key);
      const path = kind === 'value' ? trail.filter((part) => typeof part === 'string').join('.') : undefined;
      const mask = path === undefined ? undefined : maskOf(token, path);
      lines.push({
        depth,
        key: typeof key === 'string' ? key : undefined,
        token,
        mask,
        path,
      });
    }
    wasOpen = kind === 'open';
  }
  return { lines, hasMore: false };
}
