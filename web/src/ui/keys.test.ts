import { expect, test } from 'vitest';
import { hasCommandKey, keyOf } from './keys.ts';

test.each([
  ['German, AltGr on Windows', { key: '[', code: 'Digit8', ctrlKey: true, altKey: true }, '['],
  ['German, Option', { key: ']', code: 'Digit6', altKey: true }, ']'],
  ['German, its own letter', { key: 'ü', code: 'BracketLeft' }, 'ü'],
  ['Russian', { key: 'о', code: 'KeyJ' }, 'j'],
  ['Russian, a bracket', { key: 'Х', code: 'BracketLeft', shiftKey: true }, '{'],
  ['Dvorak', { key: 'j', code: 'KeyC' }, 'j'],
  ['Caps Lock', { key: 'J', code: 'KeyJ' }, 'j'],
  ['a named key', { key: 'Escape', code: 'Escape' }, 'Escape'],
  ['Alt and a letter', { key: 'd', code: 'KeyD', altKey: true }, undefined],
  ['Ctrl and a bracket', { key: '[', code: 'BracketLeft', ctrlKey: true }, undefined],
  ['Back on a Mac', { key: '[', code: 'BracketLeft', metaKey: true }, undefined],
])('%s', (_, given, shortcut) => {
  const press = { shiftKey: false, ...given };
  expect(hasCommandKey(press) ? undefined : keyOf(press)).toBe(shortcut);
});
