import { expect, test } from 'vitest';
import { readEvent, SIGNED_ENVELOPE } from '../../cellos/event.ts';
import { events } from '../answers/events/events.ts';
import { contextOf, storeOf } from '../testing/contexts.ts';
import { textAt, valueAt } from './segment.ts';

const type = 'dev.cellos.events.cell.command.v1.completed';
const time = '2026-12-20T06:00:06Z';
const bare = { type, id: 'e1', time, data: { cellId: 'café', exitCode: 2 } };

const row = (body) => ({ schema: 'axiom.audit.v1', seq: 0, at: time, event: body.type, body });
const signed = (event) => ({ type: SIGNED_ENVELOPE, data: { event, signerKid: 'k' } });
const base64 = ({ data, ...rest }) => ({
  ...rest,
  data_base64: Buffer.from(JSON.stringify(data)).toString('base64'),
});

test.each([
  ['an audit row', row(bare), false],
  ['an audit row whose event has no time', row({ ...bare, time: null }), false],
  ['a signed audit row', row(signed(bare)), true],
  ['data_base64', base64(bare), false],
  ['data as a string', { ...bare, data: JSON.stringify(bare.data) }, false],
  ['data_base64 in a signed envelope', signed(base64(bare)), true],
  ['a signed envelope as data_base64', base64(signed(bare)), true],
])('%s is read, found and kept as it came', (_, sent, isSigned) => {
  expect(readEvent(sent)).toMatchObject({ type, time: Date.parse(time), cellId: 'café', data: bare.data });
  const store = storeOf([sent, { type: 'other' }]);
  const matches = (q) => events(contextOf(store), { q, offset: 0, limit: 10 }).total;
  for (const q of ['cell:café', 'type:completed', 'data.exitCode:>0', 'id:e1', 'café', 'cause:exit']) {
    expect(matches(q), q).toBe(1);
  }
  expect(matches('is:signed')).toBe(Number(isSigned));
  expect(valueAt(store.log.first(), 'type')).toBe(type);
  expect(valueAt(store.log.first(), 'data.cellid')).toBe('café');
  expect(textAt(store.log.first())).toBe(JSON.stringify(sent));
});

test('data that is not a JSON object reads as none', () => {
  for (const sent of [{ data_base64: '%%' }, { data_base64: 'AAEC' }, { data: 'plain' }, { data: '[1]' }]) {
    expect(readEvent({ type, ...sent })).toMatchObject({ data: {}, isEncoded: false });
  }
});
