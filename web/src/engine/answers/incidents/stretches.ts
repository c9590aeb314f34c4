export interface Stretch {
  /** The indexes of its first and last item. */
  first: number;
  last: number;
  score: number;
}

/** A stretch ends once the running sum has fallen this far below its peak. */
const LARGEST_DROP = 8;

/**
 * The stretches in which failures are dense. Each score is a log-likelihood ratio: positive for a failure
 * and negative for a pass. This is the X-drop search for maximal segments.
 */
export function stretchesOf(scores: ArrayLike<number>): Stretch[] {
  const stretches: Stretch[] = [];
  for (let first = 0; first < scores.length; first++) {
    let [sum, score, last] = [0, 0, first];
    for (let index = first; index < scores.length; index++) {
      sum += scores[index] as number;
      if (sum > score) [score, last] = [sum, index];
      if (sum <= 0 || sum < score - LARGEST_DROP) break;
    }
    if (score > 0) stretches.push({ first, last, score });
    first = last;
  }
  return stretches;
}
