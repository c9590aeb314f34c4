import { maskedValue } from '../../../cellos/masking.ts';
import type { Run } from '../../../cellos/runs/run.ts';
import { weakMemo } from '../../../lib/memo.ts';
import { clip } from '../../../lib/words.ts';
import { valuesAt } from '../../log/segment.ts';
import { cached } from '../../state/cache.ts';
import type { Context } from '../../state/context.ts';
import type { Store } from '../../state/store.ts';

const MOST_VALUES = 8;
const LONGEST_VALUE = 2000;
const KEPT_PATHS = 16;

function read(store: Store, run: Run, path: string): string {
  const lowerPath = path.toLowerCase();
  const values = new Set<string>();
  for (const { seq } of store.cells.runBeginningAt(run.firstSeq)?.record.marks ?? []) {
    const ref = seq <= run.lastSeq && values.size < MOST_VALUES ? store.log.find(seq) : undefined;
    // The items of a list, such as a command's words, are one value.
    const value = ref && valuesAt(ref, lowerPath).join(' ');
    if (value) values.add(value);
  }
  return [...values].map((value) => maskedValue(path, clip(value, LONGEST_VALUE))).join(', ');
}

const pathReader = cached(
  (_, store: Store, path: string) => weakMemo((run: Run) => read(store, run, path)),
  KEPT_PATHS,
);

/** Reads what a run's events have at a path: each distinct value once, masked. */
export function readerOf(context: Context, path: string): (run: Run) => string {
  return pathReader(context, context.store, path);
}
