import { expect, test } from 'vitest';
import { visible, visibleLines } from './text.ts';

test.each([
  ['set -e\nmake all', 'set -e\nmake all', 'set -e ↵ make all'],
  ['one\r\n\tat two', 'one\n\tat two', 'one ↵ at two'],
  ['a\tb', 'a\tb', 'a⇥b'],
  ['\x1b[1;31merror\x1b[0m: no', 'error: no', 'error: no'],
  ['\x1b[38:5:9m\x1b[Kred\x1b(B\x1b[m', 'red', 'red'],
])('%j has real lines where there is room', (text, lines, line) => {
  expect([visibleLines(text), visible(text)]).toEqual([lines, line]);
});

test.each([
  ['done\rfake', 'done\\u{d}fake'],
  ['\x1b[2Jgone', '\\u{1b}[2Jgone'],
  ['a\u202eb\0', 'a\\u{202e}b\\u{0}'],
])('other controls stay visible in %j', (text, shown) => {
  expect([visibleLines(text), visible(text)]).toEqual([shown, shown]);
});
