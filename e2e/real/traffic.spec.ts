import { readFileSync } from 'node:fs';
import { expect, test } from '@playwright/test';
import { fixturePath } from '../support/fixtures.ts';
import { isSkippedFor } from '../support/machine.ts';
import { whatIsMissing } from './programs.ts';
import { runTraffic, whyNoTraffic } from './traffic/run-traffic.ts';

// Ids, times and the machine's capabilities differ from one recording to the next.
const VARYING = /(Id|Ms|At|Digest|Hash)$|^cap|^privileged$/;

/** What the events say, in no order: the proxies publish from tasks that race. */
function contentsOf(lines: string) {
  const events = lines
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line).event);
  const steady = (key: string, value: unknown) => (VARYING.test(key) ? undefined : value);
  return events
    .map(({ type, source, data }) => `${data.cellId} ${source} ${type} ${JSON.stringify(data, steady)}`)
    .sort();
}

test('the traffic fixture is what the real supervisor publishes with its rules and proxies', async () => {
  const obstacle = whatIsMissing() ?? whyNoTraffic();
  test.skip(isSkippedFor(obstacle), obstacle);
  expect(contentsOf(await runTraffic())).toEqual(
    contentsOf(readFileSync(fixturePath('traffic.jsonl'), 'utf8')),
  );
});
