const [SECOND, MINUTE, HOUR, DAY] = [1000, 60_000, 3_600_000, 86_400_000];
const STEPS = [
  ...[1, 2, 5, 10, 20, 50, 100, 200, 500],
  ...[SECOND, MINUTE].flatMap((unit) => [1, 2, 5, 10, 15, 30].map((times) => times * unit)),
  ...[1, 2, 3, 6, 12].map((hours) => hours * HOUR),
];

/** The shortest round length of time, such as 15 minutes, that is not below `leastMs`. */
export const roundStep = (leastMs: number): number =>
  STEPS.find((step) => step >= leastMs) ?? Math.ceil(leastMs / DAY) * DAY;
