// Frames stop in a hidden tab.
const LONGEST_PAINT_WAIT_MS = 200;

let front: Promise<unknown> = Promise.resolve();

function painted(): Promise<void> {
  return new Promise((resolve) => {
    requestAnimationFrame(() => setTimeout(resolve));
    setTimeout(resolve, LONGEST_PAINT_WAIT_MS);
  });
}

/** Asks at once, for what the reader is waiting to see. */
export function inFront<Answer>(ask: () => Promise<Answer>): Promise<Answer> {
  const answer = ask();
  front = answer.catch(() => {});
  return answer;
}

/** Asks once the questions in front are answered and painted, which halves the wait for a filter's rows. */
export async function behind<Answer>(ask: () => Promise<Answer>): Promise<Answer> {
  // Those of the same render may not have been asked yet.
  await Promise.resolve();
  await front;
  await painted();
  return ask();
}
