// @vitest-environment happy-dom
import { QueryObserver } from '@tanstack/react-query';
import { afterEach, expect, test, vi } from 'vitest';

const engine = vi.hoisted(() => ({
  visit: vi.fn(),
  statusAfter: vi.fn(),
  connect() {},
  wake() {},
}));
vi.mock('./engine.ts', () => ({ engine }));

afterEach(() => void vi.useRealTimers());

/** A page with one open question, on an engine that replies only when the test says so. */
async function follow(meta = {}) {
  vi.resetModules();
  const { followEngine } = await import('./follow-engine.ts');
  const { engineStatus } = await import('./status.ts');
  const { queryClient } = await import('./query-client.ts');
  vi.useFakeTimers();
  const polls = [];
  const questions = [];
  engine.statusAfter.mockImplementation(() => new Promise((reply) => polls.push(reply)));
  engineStatus.set({ ...engineStatus.get(), connection: 'live', historyId: 1 });
  const queryFn = () => new Promise((answer) => questions.push(answer));
  new QueryObserver(queryClient, { queryKey: ['rows'], queryFn, initialData: 0, meta }).subscribe(() => {});
  void followEngine();
  const pass = (ms = 0) => vi.advanceTimersByTimeAsync(ms);
  const report = (change) => {
    polls.shift()({ ...engineStatus.get(), connection: 'live', fault: undefined, ...change });
    return pass();
  };
  const answer = () => {
    questions.shift()(1);
    return pass();
  };
  return { status: engineStatus.get, polls, questions, pass, report, answer };
}

test('the status is never ahead of the rows, and a slow answer queues nothing', async () => {
  const { status, polls, questions, pass, report, answer } = await follow();
  await report({ seq: 7 });
  await pass(5000);
  expect([status().seq, questions.length, polls.length]).toEqual([0, 1, 0]);
  await answer();
  expect([status().seq, polls.length]).toEqual([7, 0]);
  await pass(500);
  expect(polls).toHaveLength(1);
});

test('a background answer is asked for again at a new phase, and not at every change', async () => {
  const { questions, pass, report } = await follow({ isBackground: true });
  await report({ seq: 7 });
  expect(questions).toHaveLength(0);
  await pass(1000);
  await report({ connection: 'reconnecting' });
  expect(questions).toHaveLength(1);
});

test('the questions of a history that was replaced are not asked again', async () => {
  const { status, questions, report } = await follow();
  await report({ historyId: 2, seq: 3 });
  expect([status().seq, questions.length]).toEqual([3, 0]);
});

test.each(['its status', 'an answer'])('an engine that withholds %s is not shown as live', async (what) => {
  const { status, pass, report, answer } = await follow();
  if (what === 'an answer') await report({ seq: 7 });
  await pass(10_000);
  expect(status()).toMatchObject({ connection: 'reconnecting', fault: { kind: 'stream' } });
  if (what === 'its status') await report({ seq: 7 });
  await answer();
  expect(status()).toMatchObject({ connection: 'live', fault: undefined, seq: 7 });
});

test('the engine hears of a new moment at once, and of nothing that does not concern it', async () => {
  await follow();
  const { setParams } = await import('./address.ts');
  setParams({ at: 41 });
  expect(engine.visit).toHaveBeenLastCalledWith(expect.objectContaining({ at: 41 }));
  engine.visit.mockClear();
  setParams({ sort: 'name' });
  expect(engine.visit).not.toHaveBeenCalled();
});
