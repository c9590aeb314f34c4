import { expect, test } from 'vitest';
import { textAt } from '../../log/segment.ts';
import { ciHistory, pipelinesFrom } from '../../testing/ci-history.ts';
import { fileContextOf, realFleetStore, storeOf } from '../../testing/contexts.ts';
import { loadedJobs } from '../jobs/loaded-jobs.ts';
import { attention } from '../overview/overview.ts';
import { byFailures, subjectsIn } from './group-cache.ts';

const incidentsIn = (store, q) => attention(fileContextOf(store), { rangeMs: undefined, q }).incidents;

test.each(['', 'job:*e*'])('a store that was followed gives the incidents of a new one, for "%s"', (q) => {
  const recorded = realFleetStore('ci-fleet');
  const texts = Array.from({ length: recorded.cursor }, (_, at) => textAt(recorded.log.find(at + 1)));
  const followed = storeOf([], recorded.limits);
  let rows = 0;
  for (const [at, text] of texts.entries()) {
    followed.append({ seq: at + 1, text, value: JSON.parse(text) });
    const incidents = at % 10 === 0 && incidentsIn(followed, q);
    if (at % 400 !== 0) continue;
    expect(incidents).toEqual(incidentsIn(storeOf(texts.slice(0, at + 1), recorded.limits), q));
    rows += incidents.length;
  }
  expect(rows).toBeGreaterThan(10);
});

test('a value is kept while its failures are the same, and let go if a whole grouping does not use it', () => {
  const context = fileContextOf(ciHistory(pipelinesFrom({ unit: '. x x', lint: '. . x' })));
  const [unit, lint] = Array.from(loadedJobs(context).values(), ({ record }) => record.failures);
  const keptFor = byFailures(() => ({}));
  const [ofUnit, ofLint] = [keptFor(context, unit), keptFor(context, lint)];
  expect(keptFor(context, [...unit, ...lint])).not.toBe(ofUnit);
  for (let grouping = 0; grouping < 2; grouping++) {
    subjectsIn(context.store).forgetUnused();
    expect(keptFor(context, [...unit])).toBe(ofUnit);
  }
  expect(keptFor(context, lint)).not.toBe(ofLint);
});
