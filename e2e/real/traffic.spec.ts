import { readFileSync } from 'node:fs';
import { expect, test } from '@playwright/test';
import { fixturePath } from '../support/fixtures.ts';
import { isSkippedFor } from '../support/machine.ts';
import { contentsOf } from './contents.ts';
import { whatIsMissing } from './programs.ts';
import { runTraffic, whyNoTraffic } from './traffic/run-traffic.ts';

test('the traffic fixture is what the real supervisor publishes with its rules and proxies', async () => {
  const obstacle = whatIsMissing() ?? whyNoTraffic();
  test.skip(isSkippedFor(obstacle), obstacle);
  expect(contentsOf(await runTraffic('traffic'))).toEqual(
    contentsOf(readFileSync(fixturePath('traffic.jsonl'), 'utf8')),
  );
});

test('the DNSSEC fixture is what the real supervisor makes of signed zones, and of a name that rebinds', async () => {
  const obstacle = whatIsMissing() ?? whyNoTraffic();
  test.skip(isSkippedFor(obstacle), obstacle);
  test.slow();
  // A complaint is repeated for as long as its cell happens to run.
  const saidOfNames = (lines: string) =>
    new Set(contentsOf(lines).filter((event) => /\.dns_(authority|query)/.test(event)));
  expect(saidOfNames(await runTraffic('dnssec'))).toEqual(
    saidOfNames(readFileSync(fixturePath('dnssec.jsonl'), 'utf8')),
  );
});
