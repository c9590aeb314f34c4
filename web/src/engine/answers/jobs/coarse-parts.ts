import type { Run } from '../../../cellos/runs/run.ts';
import { groupedBy, joined } from '../../../lib/lists.ts';
import { cached } from '../../state/cache.ts';
import type { Context } from '../../state/context.ts';
import type { Parts } from '../../state/run-index.ts';

/** How many values of `seq` a merged array covers, at each level. Each size is a multiple of the next. */
const SPANS = [2 ** 18, 2 ** 16, 2 ** 14];

const joinedOnce = cached((_, __: readonly Run[], parts: Parts) => joined(parts));

/**
 * Merges hundreds of arrays of runs into a dozen, which halves the cost of a new event among 300 jobs. The
 * arrays at both ends stay small, as runs are added and dropped there.
 */
export function coarseParts(
  context: Context,
  parts: Parts,
  [span, ...finer] = SPANS,
  ends = [parts[0], parts.at(-1)],
): Parts {
  if (span === undefined) return parts;
  const groups = groupedBy(parts, ([first]) => String(Math.floor((first?.firstSeq ?? 0) / span)));
  return [...groups.values()].flatMap((group) =>
    group.some((part) => ends.includes(part))
      ? coarseParts(context, group, finer, ends)
      : [joinedOnce(context, group[0] ?? [], group)],
  );
}
