import type { Failure } from '../../../cellos/runs/job-record.ts';
import { weakMemo } from '../../../lib/memo.ts';
import { cached } from '../../state/cache.ts';
import { CacheEntries } from '../../state/cache-entries.ts';
import type { Context } from '../../state/context.ts';

/** The objects that `byFailures` caches on. `readingOf` expires the unused ones, or old job records would pile up. */
export const subjectsIn = weakMemo((_: Context['store']) => new CacheEntries());

/**
 * Caches a function of a group's failures until one of their jobs has a new result. With a million events, that
 * halves the time to update the overview after a run ends. It keeps two values: with and without the overview's filter.
 */
export function byFailures<Args extends [failures: readonly Failure[], ...unknown[]], Value>(
  compute: (...args: Args) => Value,
): (context: Context, ...args: Args) => Value {
  const get = cached((_, __: object, ...args: Args) => compute(...args), 2);
  return (context, ...args) => get(context, subjectsIn(context.store).of(get, args[0][0] ?? get), ...args);
}
