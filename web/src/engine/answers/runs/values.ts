import { maskedValue } from '../../../cellos/masking.ts';
import type { Run } from '../../../cellos/runs/run.ts';
import { weakMemo } from '../../../lib/memo.ts';
import { clip, listOf } from '../../../lib/words.ts';
import { valuesAt } from '../../log/segment.ts';
import { valueTexts } from '../../query/run-field.ts';
import { runFieldOf } from '../../query/run-terms.ts';
import { cached } from '../../state/cache.ts';
import type { Context } from '../../state/context.ts';
import type { Store } from '../../state/store.ts';

const MOST_VALUES = 8;
const LONGEST_VALUE = 2000;
const KEPT_PATHS = 16;

/** Each distinct value that a run's events have at a path, masked. A list's items are joined into one value. */
function valuesOf(store: Store, run: Run, path: string): string[] {
  const lowerPath = path.toLowerCase();
  const values = new Set<string>();
  for (const { seq } of store.cells.runBeginningAt(run.firstSeq)?.record.marks ?? []) {
    const ref = seq <= run.lastSeq ? store.log.find(seq) : undefined;
    const value = ref && valuesAt(ref, lowerPath).join(' ');
    if (value) values.add(value);
  }
  return Array.from(values, (value) => maskedValue(path, value));
}

function fieldReaderOf(context: Context, name: string): ((run: Run) => string) | undefined {
  const field = runFieldOf(context, name.toLowerCase());
  return (
    field &&
    ((run) =>
      valueTexts(field.values(run, context))
        .map((value) => maskedValue(name, value))
        .join(', '))
  );
}

/** As `readerOf`, with no value clipped or left out. */
export function wholeReaderOf(context: Context, path: string): (run: Run) => string {
  return fieldReaderOf(context, path) ?? ((run) => valuesOf(context.store, run, path).join(', '));
}

const pathReader = cached((_, store: Store, path: string) => {
  const clippedOf = (run: Run): string[] =>
    valuesOf(store, run, path).map((value) => clip(value, LONGEST_VALUE));
  return weakMemo((run: Run) => listOf(clippedOf(run), MOST_VALUES));
}, KEPT_PATHS);

/** Returns a reader of a run's field, label or event path, as masked text. A path's long or many values are cut. */
export function readerOf(context: Context, path: string): (run: Run) => string {
  return fieldReaderOf(context, path) ?? pathReader(context, context.store, path);
}
