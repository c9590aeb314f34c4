import { openHistory } from '../files/open.ts';
import { LIMITS } from '../log/limits.ts';
import { textAt } from '../log/segment.ts';

/** Opens files named `0`, `1` and so on, and gives what the history then holds. */
export async function openTexts(...contents: (string | Uint8Array)[]) {
  const files = contents.map((content, index) => new File([content], String(index)));
  const { store, report } = await openHistory(files, LIMITS, async () => {});
  const segments = store.log.segments();
  return {
    store,
    report,
    seqs: segments.flatMap(({ seqs }) => [...seqs]),
    texts: segments.flatMap((segment) => [...segment.seqs].map((_, row) => textAt({ segment, row }))),
  };
}
