import { afterEach, expect, test, vi } from 'vitest';
import { LIMITS } from '../../log/limits.ts';
import '../../past/past.ts';
import { historyRequestOf } from '../../../client/history-request.ts';
import { LongStream } from '../../testing/long-stream.ts';
import { Network, until } from '../../testing/network.ts';
import './compared-run.ts';

afterEach(() => vi.useRealTimers());

test.each([
  [20_001, 60_001],
  [99_997, 20_001],
  [20_001, 99_997],
  [20_001, 20_601],
])('runs %i and %i are both fetched for a comparison', async (seq, vs) => {
  vi.useFakeTimers();
  const network = new Network();
  network.cellos = new LongStream(100_000).cellos;
  const engine = network.start({ ...LIMITS, pageEvents: 100, segmentEvents: 100, recentEvents: 500 });
  engine.visit(historyRequestOf(`/runs/${seq}?vs=${vs}`, true));
  await until(() => {
    const { past, history } = engine.status();
    return past?.oldest !== undefined && !past.fetching && !history.loading;
  });
  for (const one of [seq, vs]) {
    const { run } = await engine.ask('comparedRun', { seq: one }, { at: undefined, isUtc: true });
    expect(run).toMatchObject({ firstSeq: one, lastSeq: one + 3 });
  }
  engine.stop();
});
