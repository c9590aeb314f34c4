import { seqAt, textAt } from '../log/segment.ts';
import type { Hits } from '../query/search.ts';

/** JSON Lines, each event as the server sent it. `breathe` is awaited between segments. */
export async function exportHits(all: readonly Hits[], breathe: () => Promise<void>): Promise<Blob> {
  const parts: Blob[] = [];
  for (const { segment, rows } of all) {
    const lines = Array.from(rows, (row) => {
      const text = textAt({ segment, row });
      // In valid JSON a raw line break is only ever spacing.
      const oneLine = /[\r\n]/.test(text) ? text.replace(/[\r\n]\s*/g, '') : text;
      return `{"seq":${seqAt({ segment, row })},"event":${oneLine}}\n`;
    });
    parts.push(new Blob([lines.join('')]));
    await breathe();
  }
  return new Blob(parts, { type: 'application/x-ndjson' });
}
