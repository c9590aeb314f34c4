import { onOneLine } from '../../lib/json-text.ts';
import type { Hits } from '../log/hits.ts';
import { seqAt, textAt } from '../log/segment.ts';
import { findEvents } from '../query/event-search.ts';
import type { Context } from '../state/context.ts';

function linesOf({ segment, rows }: Hits): string {
  let lines = '';
  for (const row of rows)
    lines += `{"seq":${seqAt({ segment, row })},"event":${onOneLine(textAt({ segment, row }))}}\n`;
  return lines;
}

/** JSON Lines, each event as the server sent it. `yieldToEvents` is awaited between segments. */
export async function exportHits(all: readonly Hits[], yieldToEvents: () => Promise<void>): Promise<Blob> {
  const parts: Blob[] = [];
  for (const hits of all) {
    parts.push(new Blob([linesOf(hits)]));
    await yieldToEvents();
  }
  return new Blob(parts, { type: 'application/x-ndjson' });
}

export function hitsToExport(context: Context, q: string): readonly Hits[] {
  return findEvents(context, { q }, context.at, () => false).items;
}
