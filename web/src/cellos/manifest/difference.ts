import { structuredPatch } from 'diff';
import { type JsonObject, objectOf, parseJson } from '../json.ts';
import { yamlOf } from './convert.ts';
import { storedForm } from './shapes.ts';

// Past this many changed lines, finding the shortest difference would hold up typing.
const MAX_EDITS = 600;

/**
 * Unified-diff lines from the live manifest to the draft, both as the server stores them, with `…`
 * between hunks. Empty when they are the same, and undefined when over `MAX_EDITS` lines are added or removed.
 */
export function differenceOf(liveJson: string, draft: JsonObject): string[] | undefined {
  const live = yamlOf(storedForm(objectOf(parseJson(liveJson))));
  const patch = structuredPatch('', '', live, yamlOf(storedForm(draft)), '', '', {
    maxEditLength: MAX_EDITS,
  });
  return patch?.hunks.flatMap(({ lines }, index) => (index === 0 ? lines : [' …', ...lines]));
}
