import { expect, test } from 'vitest';
import { jsonLines } from '../../../views/widgets/json-lines.ts';
import { contextOf, storeOf } from '../../testing/contexts.ts';
import { completions } from './suggestions.ts';

test('completion offers exactly the values that the inspector does not mask', () => {
  const event = {
    type: 't',
    authclaims: { phone_number: '+15550100', name: 'Carol' },
    data: { birthdate: '1990-01-02', password: ['x'], to: 'carol@example.com', region: 'north' },
  };
  const context = contextOf(storeOf([event]));
  const values = jsonLines(JSON.stringify(event), 100).lines.filter(({ path }) => path?.includes('.'));
  expect(values.filter(({ mask }) => !mask).map(({ token }) => token)).toEqual(['"north"']);
  expect(
    values.flatMap(({ path }) => completions(context, { list: 'events', field: path, typed: '' })),
  ).toEqual(['north']);
});

test('the word after a flag for a password is masked, and never offered', () => {
  const event = { type: 't', data: { argv: ['mysql', '--password', 'hunter2', 'main'] } };
  const { lines } = jsonLines(JSON.stringify(event), 100);
  expect(lines.filter(({ mask }) => mask).map(({ token }) => token)).toEqual(['"hunter2"']);
  expect(
    completions(contextOf(storeOf([event])), { list: 'events', field: 'data.argv', typed: 'h' }),
  ).toEqual([]);
});
