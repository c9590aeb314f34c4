import { maskedValue } from '../../../cellos/masking.ts';
import type { Run } from '../../../cellos/runs/run.ts';
import { weakMemo } from '../../../lib/memo.ts';
import { clip, listOf } from '../../../lib/words.ts';
import { valuesAt } from '../../log/segment.ts';
import { cached } from '../../state/cache.ts';
import type { Context } from '../../state/context.ts';
import type { Store } from '../../state/store.ts';

const MOST_VALUES = 8;
const LONGEST_VALUE = 2000;
const KEPT_PATHS = 16;

/** Each distinct value that a run's events have at a path. The items of a list, such as a command's words, are one. */
function valuesOf(store: Store, run: Run, path: string): string[] {
  const lowerPath = path.toLowerCase();
  const values = new Set<string>();
  for (const { seq } of store.cells.runBeginningAt(run.firstSeq)?.record.marks ?? []) {
    const ref = seq <= run.lastSeq ? store.log.find(seq) : undefined;
    const value = ref && valuesAt(ref, lowerPath).join(' ');
    if (value) values.add(value);
  }
  return [...values];
}

function read(store: Store, run: Run, path: string): string {
  const values = valuesOf(store, run, path).map((value) => maskedValue(path, clip(value, LONGEST_VALUE)));
  return listOf(values, MOST_VALUES);
}

/** As `readerOf`, with nothing left out. */
export function wholeReaderOf({ store }: Context, path: string): (run: Run) => string {
  return (run) =>
    valuesOf(store, run, path)
      .map((value) => maskedValue(path, value))
      .join(', ');
}

const pathReader = cached(
  (_, store: Store, path: string) => weakMemo((run: Run) => read(store, run, path)),
  KEPT_PATHS,
);

/** Reads what a run's events have at a path: each distinct value once, masked. */
export function readerOf(context: Context, path: string): (run: Run) => string {
  return pathReader(context, context.store, path);
}
