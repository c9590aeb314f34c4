import { readFileSync } from 'node:fs';
import { expect, mergeTests } from '@playwright/test';
import { test as consoleTest, liveAt, navigate, signIn } from '../support/console.ts';
import type { CellOptions } from './cell-spec.ts';
import type { Stack } from './stack.ts';
import { test as realTest } from './test.ts';

const test = mergeTests(consoleTest, realTest);

const ROUNDS = 50;
const shell = (script: string) => ['/bin/sh', '-c', script];

/** Each lane runs its cells one after another, beside the other lanes. The two of `shard` overlap. */
const LANES: ((round: number) => CellOptions)[] = [
  () => ({ id: 'lint', argv: ['/bin/true'] }),
  (round) => ({ id: 'unit-tests', argv: shell(`sleep 0.03; exit ${Number(round % 5 === 2)}`) }),
  (round) => ({ id: 'release', argv: shell(round < 35 ? 'true' : 'exit 3'), signed: true }),
  (round) => ({
    id: 'backup',
    argv: ['/bin/true'],
    spec: { authority: { secretRefs: ['DB_PASSWORD'] } },
    env: round % 4 === 1 ? {} : { CELLOS_SECRET_DB_PASSWORD: 'hunter2' },
  }),
  () => ({ id: 'shard', argv: shell('sleep 0.15') }),
  () => ({ id: 'shard', argv: shell('sleep 0.04; exit 1') }),
];

/** Runs them all with the sink as published, and gives each one's exit status and the ids of its events. */
async function runFleet(stack: Stack) {
  const lanes = LANES.map(async (cellOf) => {
    const runs = [];
    for (let round = 0; round < ROUNDS; round++) {
      const cell = cellOf(round);
      // A file of its own tells which events were this process's. The page never sees it.
      const own = await stack.save('');
      const env = { ...cell.env, CELL_OS_JSONL_EVENTS: own };
      const { code } = await stack.runCell({ ...cell, env, isLossy: true });
      const ids = readFileSync(own, 'utf8')
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line).id);
      runs.push({ cell: cell.id, state: code === 0 ? 'succeeded' : 'failed', ids });
    }
    return runs;
  });
  return (await Promise.all(lanes)).flat();
}

async function wholeStream(stack: Stack) {
  const all = [];
  for (;;) {
    const { events } = await stack.get(`/v1/events?since=${all.at(-1)?.seq ?? 0}&limit=1000`);
    if (events.length === 0) return all;
    all.push(...events);
  }
}

test('300 runs that lose their last events are each found, with no wrong result', async ({
  page,
  stack,
  launch,
}) => {
  test.setTimeout(300_000);
  const truth = await runFleet(stack);
  const stream = await wholeStream(stack);
  const byId = new Map(stream.map(({ seq, event }) => [event.id, { seq, ...(event.data.event ?? event) }]));
  const sent = truth
    .map((run) => ({ ...run, events: run.ids.flatMap((id) => byId.get(id) ?? []) }))
    .filter(({ events }) => events.length > 0);
  expect(truth).toHaveLength(300);

  await signIn(page, (await launch({ server: stack.url, token: stack.token })).link, '/runs');
  await liveAt(page, stream.at(-1).seq);
  await expect(page.locator('[data-history="loaded"]')).toBeAttached();
  await navigate(page, '/runs?columns=id');
  const saving = page.waitForEvent('download');
  await page.getByRole('button', { name: 'Export' }).click();
  const lines = readFileSync(await (await saving).path(), 'utf8')
    .trim()
    .split('\r\n')
    .slice(1);
  const shown = lines.map((line) => ({
    state: line.split(',')[2],
    isInferred: line.split(',')[3] === 'true',
    line,
  }));
  expect(shown).toHaveLength(sent.length);

  const provesFailure = ({ data }) => data.outcome === 'failed' || data.exitCode || data.commandExitCode;
  for (const { cell, state, events } of sent) {
    // Two shards that set up in the same instant cannot be told apart until their commands end.
    const telling = events.find(({ type }) => type.endsWith('command.v1.completed')) ?? events[0];
    const run = shown.find(({ line }) => line.includes(telling.id));
    const isTold = telling !== events[0] || cell !== 'shard';
    if (isTold)
      expect(
        events.some(provesFailure) ? [state] : [state, 'unknown', 'running', 'pending'],
        run.line,
      ).toContain(run.state);
  }
  const count = (runs, state) => runs.filter((run) => run.state === state).length;
  expect(count(shown, 'failed')).toBeGreaterThanOrEqual(
    sent.filter(({ events }) => events.some(provesFailure)).length,
  );
  for (const state of ['failed', 'succeeded'])
    expect(count(shown, state)).toBeLessThanOrEqual(count(sent, state));
  const lostEnds = sent.filter(({ ids, events }) => events.length < ids.length).length;
  console.log(
    `${sent.length} runs reached the server, ${lostEnds} without their end; ${count(shown, 'failed')} of ${count(truth, 'failed')} failures shown`,
  );
});
