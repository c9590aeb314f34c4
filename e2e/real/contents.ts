// Ids, times and the machine's capabilities differ from one recording to the next.
const VARYING = /(Id|Ms|At|Digest|Hash)$|^parent$|^cap|^privileged$/;

/** What the events say, in no order: the proxies publish from tasks that race. */
export function contentsOf(lines: string) {
  const events = lines
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line).event);
  const steady = (key: string, value: unknown) => (VARYING.test(key) ? undefined : value);
  return events
    .map(({ type, source, data }) => `${data.cellId} ${source} ${type} ${JSON.stringify(data, steady)}`)
    .sort();
}
