import { expect, test } from 'vitest';
import { runEvents } from '../../../../../demo/events.ts';
import { contextOf, hurriedContextOf, recordedStore, SMALL, storeOf } from '../../testing/contexts.ts';
import { secrets } from './secrets.ts';

const ALL = { q: '', sort: { key: 'state', isReversed: false }, offset: 0, limit: 50 };
const ask = (store, question = {}, at = undefined) => secrets(contextOf(store, at), { ...ALL, ...question });
const run = (cellId: string, at: number, fate = undefined, delivery = 'env') =>
  runEvents({ cellId, at, secret: { name: 'KEY', delivery, fate } });
const states = (answer) => answer.rows.map(({ state }) => state);

test('the real supervisor’s grant, revocation and failure', () => {
  const rows = ask(recordedStore(), { q: 'cell:*-identity' }).rows;
  expect(rows).toMatchObject([
    { cell: 'lacks-identity', name: 'DEPLOY_TOKEN', state: 'failed', failed: { wasRevoking: false } },
    { cell: 'has-identity', state: 'released', delivery: 'env', provider: 'github-actions' },
  ]);
});

test('runs that share an id are told apart, and agree with cause:unrevoked', () => {
  const store = storeOf([...run('c', 0, 'unrevoked'), ...run('c', 9000, undefined, 'runtimeLeasedBroker')]);
  expect(ask(store, { cell: 'c' }).rows).toMatchObject([
    { state: 'unrevoked', delivery: 'env', destroyed: { seq: store.unrevoked.between(0, Infinity)[0] } },
    { state: 'revoked', delivery: 'runtimeLeasedBroker' },
  ]);
  expect(states(ask(store, { q: 'cause:unrevoked' }))).toEqual(['unrevoked']);
});

test('delivery is not known before the summary, and a gap leaves the end in doubt', () => {
  const store = storeOf(run('c', 0, 'unrevoked'));
  const { seq } = ask(store).rows[0].granted;
  expect(ask(store, {}, seq).rows).toMatchObject([{ state: 'granted', delivery: undefined }]);
  expect(ask(store, {}, seq - 1).total).toBe(0);
  store.setGaps({ from: seq + 1, to: seq + 1 }, [{ from: seq + 1, to: seq + 1 }]);
  expect(states(ask(store))).toEqual(['unknown']);
  expect(store.unrevoked.between(0, Infinity)).toEqual([]);
});

test('with no time to spare, asking again still comes to the whole answer', () => {
  const store = storeOf(Array.from({ length: 20 }, (_, n) => run(`c${n}`, 0)).flat());
  const hurried = () => secrets(hurriedContextOf(store), { ...ALL, q: 'KEY' });
  const answers = Array.from({ length: 12 }, hurried);
  expect(answers[0].isPartial).toBe(true);
  expect(answers[11]).toMatchObject({ isPartial: false, total: 20 });
});

test('a plain secret is named by its failure', () => {
  const end = runEvents({ cellId: 'c' }).at(-1);
  const store = storeOf([
    { ...end, data: { ...end.data, reason: 'secret NPM unresolvable via env broker' } },
  ]);
  expect(ask(store).rows).toMatchObject([{ name: 'NPM', state: 'failed' }]);
});

test('asked after every event, as old ones leave, it answers as if asked once', () => {
  const fates = [undefined, 'unrevoked', 'unresolvable'];
  const events = Array.from({ length: 6 }, (_, n) => run(`c${n % 4}`, n * 9000, fates[n % 3])).flat();
  const limits = { ...SMALL, events: 30 };
  const live = storeOf([], limits);
  for (const [index, value] of events.entries()) {
    live.append({ seq: index + 1, text: JSON.stringify(value), value });
    live.keepWindow();
    if (index % 13 === 0) expect(ask(live)).toEqual(ask(storeOf(events.slice(0, index + 1), limits)));
    expect(ask(live).unrevoked).toBe(live.unrevoked.between(live.evictedUpTo + 1, Infinity).length);
  }
});
