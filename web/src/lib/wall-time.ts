const MINUTE_MS = 60_000;
const DAY_MS = 86_400_000;

/** The instants at which the local clock shows `yyyy-mm-ddThh:mm:ss`: two in the hour that repeats in autumn. */
export function instantsOf(wallTime: string): number[] {
  const asUtc = Date.parse(`${wallTime}Z`);
  const offsetAt = (time: number): number => new Date(time).getTimezoneOffset() * MINUTE_MS;
  const offsets = new Set([offsetAt(asUtc - DAY_MS), offsetAt(asUtc + DAY_MS)]);
  const instants = [...offsets]
    .filter((offset) => offsetAt(asUtc + offset) === offset)
    .map((offset) => asUtc + offset);
  // A time that the clocks skip is read as the browser reads it.
  return instants.length > 0 ? instants : [new Date(wallTime).getTime()];
}
